package search

import "testing"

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
