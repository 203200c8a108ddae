// Package civil has calendar dates, and the clock that says which is today in Vienna.
package civil

import (
	"fmt"
	"sync"
	"time"
	_ "time/tzdata" // the host may have no zone files

	"meldeportal/domain/i18n"
)

// Date is a day in ISO form, 2026-03-05, so dates compare with < and ==.
// The empty Date means none.
type Date string

// NewDate returns the given day, and false if the calendar has no such day.
func NewDate(year, month, day int) (Date, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < 1000 || year > 9999 || t.Day() != day || int(t.Month()) != month {
		return "", false
	}
	return Date(t.Format(time.DateOnly)), true
}

// DateOf returns the day that t falls on in Vienna.
func DateOf(t time.Time) Date { return Date(t.In(Vienna()).Format(time.DateOnly)) }

// Time returns the start of the day in Vienna.
func (d Date) Time() time.Time {
	t, _ := time.ParseInLocation(time.DateOnly, string(d), Vienna())
	return t
}

// AddDays returns the day n days later. No date stays no date.
func (d Date) AddDays(n int) Date {
	if d == "" {
		return ""
	}
	return DateOf(d.Time().AddDate(0, 0, n))
}

// DaysUntil counts the days from d to other.
func (d Date) DaysUntil(other Date) int {
	const day = 24 * 60 * 60
	// Rounding absorbs the hour that summer time adds or takes.
	return int((time.Duration(other.Time().Unix() - d.Time().Unix())).Round(day) / day)
}

// Year returns the date's year.
func (d Date) Year() int { return d.Time().Year() }

// In writes the date as readers of l expect it.
func (d Date) In(l i18n.Lang) string {
	if l == i18n.EN || len(d) != len(time.DateOnly) {
		return string(d)
	}
	return fmt.Sprintf("%s.%s.%s", d[8:], d[5:7], d[:4])
}

// Moment is a point in time, written in Vienna's time to the minute.
type Moment time.Time

// In writes the moment as readers of l expect it.
func (m Moment) In(l i18n.Lang) string {
	t := time.Time(m)
	if t.IsZero() {
		return ""
	}
	return DateOf(t).In(l) + t.In(Vienna()).Format(" 15:04")
}

// Clock tells the time. time.Now is one.
type Clock func() time.Time

// Today returns the current day in Vienna.
func (c Clock) Today() Date { return DateOf(c()) }

// Vienna returns the zone in which legal deadlines end.
func Vienna() *time.Location { return vienna() }

var vienna = sync.OnceValue(func() *time.Location {
	loc, err := time.LoadLocation("Europe/Vienna")
	if err != nil {
		panic(err) // the zone data is compiled in
	}
	return loc
})
