package ebsm

import (
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
)

// The periods of the Abfallnachweisverordnung 2012: six weeks to report (§ 14), four to return the copy.
const (
	deadlineDays = 42
	copyDays     = 28
)

// Deadlines are the last days for what the receiver owes. They are empty until the waste is received.
type Deadlines struct {
	// Report is for the report to the authority, and Copy for the sender's copy.
	Report, Copy civil.Date
}

// DeadlinesOf returns a note's deadlines. That for the copy counts from the end of the month of receipt.
func DeadlinesOf(v field.Values) Deadlines {
	received := v.Date("received")
	if received == "" {
		return Deadlines{}
	}
	t := received.Time()
	return Deadlines{Report: received.AddDays(deadlineDays), Copy: civil.DateOf(t.AddDate(0, 1, copyDays-t.Day()))}
}
