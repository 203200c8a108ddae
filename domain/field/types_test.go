package field

import (
	"strings"
	"testing"
)

func TestARoundedNumberIsNamedAsSuch(t *testing.T) {
	for text, want := range map[string]string{"9E+12": "cut short", "9,00839E+12": "cut short", "9E12": "not a number of 13 digits"} {
		if _, problem := (Digits{Length: 13}).Parse(text, Machine()); !strings.Contains(problem.EN, want) {
			t.Errorf("%s gives %q, want %q", text, problem.EN, want)
		}
	}
}
