package search

import (
	"slices"
	"testing"
)

func TestSpellingsFindEachOther(t *testing.T) {
	for _, same := range [][]string{
		{"Müller", "Mueller", "Muller", "MÜLLER", "Mu\u0308ller"},
		{"Straße", "Strasse"},
		{"Dvořák", "Dvorak"},
		{"Übergeber-GLN", " uebergeber gln "},
	} {
		for _, text := range same[1:] {
			if Fold(text) != Fold(same[0]) {
				t.Errorf("%q folds to %q, %q to %q", text, Fold(text), same[0], Fold(same[0]))
			}
		}
	}
	if Fold("Müller") == Fold("Miller") {
		t.Error("different names fold to the same")
	}
}

func TestASimilarNameIsFoundButNotExact(t *testing.T) {
	var x Index
	for _, name := range []string{"Bauer GmbH", "Müller & Söhne", "Muller & Sohne", "Dvořák Straßenbau"} {
		x.Add(name, name)
	}
	for text, want := range map[string][]int{
		"bauer gmbh": {0}, "Baur GmbH": nil, "MUELLER SOEHNE": {1}, "Mu\u0308ller & SÖHNE": {1}, "Muller & Sohne": {2}, "Dvorak Strassenbau": {3},
	} {
		if got := x.Exact(text); !slices.Equal(got, want) {
			t.Errorf("%q names %v, want %v", text, got, want)
		}
	}
	if got := x.Partial("Baur GmbH"); !slices.Equal(got, []int{0}) {
		t.Errorf("a search finds %v", got)
	}
}
