package checkdigit

import "testing"

func TestAustrianNumbers(t *testing.T) {
	for name, c := range map[string]struct {
		check     func(string) bool
		good, bad []string
	}{
		"Luhn":            {Luhn, []string{"1006071", "1007202", "1047349"}, []string{"1006072", "1000671", "100607a", ""}},
		"CompanyRegister": {CompanyRegister, []string{"261480f", "364958d", "000261480f"}, []string{"261480g", "261481f", "f", "261480", "-17a"}},
		"Mod3736":         {Mod3736, []string{"R017W208F"}, []string{"R017W208G", "R071W208F", "r017w208f", ""}},
	} {
		for _, s := range c.good {
			if !c.check(s) {
				t.Errorf("%s refuses %q", name, s)
			}
		}
		for _, s := range c.bad {
			if c.check(s) {
				t.Errorf("%s takes %q", name, s)
			}
		}
	}
}
