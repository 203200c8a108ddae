package checkdigit

import "testing"

func TestGS1(t *testing.T) {
	for number, want := range map[string]bool{
		"9008390271261": true, "9008390010020": true, "9110007258401": true,
		"9008390271262": false, "900839027126": false, "90083902712a1": false, "": false,
	} {
		if GS1(number) != want {
			t.Errorf("GS1(%q) = %t", number, !want)
		}
	}
}
