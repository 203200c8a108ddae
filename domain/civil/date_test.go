package civil

import (
	"errors"
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text  string
		order Order
		want  Date
		err   error
	}{
		{text: "2026-03-05", want: "2026-03-05"},
		{text: "2026-03-05T00:00:00", want: "2026-03-05"},
		{text: "2026-03-05+01:00", want: "2026-03-05"},
		{text: "5.3.2026", want: "2026-03-05"},
		{text: "05.03.26", want: "2026-03-05"},
		{text: "05.03.81", want: "1981-03-05"},
		{text: "5. Jänner 2026", want: "2026-01-05"},
		{text: "Mar 5, 2026", want: "2026-03-05"},
		{text: "13/04/2026", want: "2026-04-13"},
		{text: "04/13/2026", want: "2026-04-13"},
		{text: "03/04/2026", order: MonthFirst, want: "2026-03-04"},
		{text: "03/04/2026", err: ErrAmbiguous},
		{text: "31.02.2026", err: ErrNoSuchDay},
		{text: "2026-03-05T10:30:00", err: ErrSyntax},
		{text: "morgen", err: ErrSyntax},
	} {
		if got, err := Parse(c.text, c.order); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("Parse(%q) = %q, %v; want %q, %v", c.text, got, err, c.want, c.err)
		}
	}
}

func TestTodayIsViennas(t *testing.T) {
	clock := Clock(func() time.Time { return time.Date(2026, 12, 31, 23, 30, 0, 0, time.UTC) })
	if got := clock.Today(); got != "2027-01-01" {
		t.Errorf("Today() = %s", got)
	}
}

func TestDaysAcrossSummerTime(t *testing.T) {
	start := Date("2026-03-01")
	if end := start.AddDays(42); end != "2026-04-12" || start.DaysUntil(end) != 42 || end.DaysUntil(start) != -42 {
		t.Errorf("six weeks later is %s, %d days away", end, start.DaysUntil(end))
	}
}
