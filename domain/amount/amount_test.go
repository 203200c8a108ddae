package amount

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"

	"meldeportal/domain/i18n"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"1.240,5": "1240.5", "1240.5": "1240.5", "1,240.50": "1240.5", "1\u00a0234,56": "1234.56",
		"0,125": "0.125", "0.125": "0.125", "1.234.567": "1234567", "-1.480,10": "-1480.1", "50": "50",
		",5": "0.5", "12,-": "12", "1.240,--": "1240", "1.480,10-": "-1480.1", "(3,5)": "-3.5", "–2": "-2",
	} {
		if got, err := Parse(text, 0); err != nil || got.String() != want {
			t.Errorf("Parse(%q) = %s, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string]error{
		"1.234": ErrAmbiguous, "1,234": ErrAmbiguous, "": ErrSyntax, "1.2.3": ErrSyntax, "1e9": ErrSyntax,
		"12 34": ErrSyntax, "-": ErrSyntax, "1.23,4": ErrSyntax,
	} {
		if _, err := Parse(text, 0); !errors.Is(err, want) {
			t.Errorf("Parse(%q) fails with %v, want %v", text, err, want)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		d := decimal.New(random.Int64N(2e9)>>random.IntN(30)-500, -random.Int32N(6))
		for _, l := range []i18n.Lang{i18n.DE, i18n.EN} {
			text := Format(d, 0, l)
			if got, err := Parse(text, MarkIn(l)); err != nil || !got.Equal(d) {
				t.Fatalf("%s written as %q reads as %s, %v", d, text, got, err)
			}
		}
	}
}
