package ebsm

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// Number is a note's number in its three parts (4.2).
type Number struct{ GLN, Year, Serial string }

// NumberOf returns the receiver's number for a note, or else the sender's.
func NumberOf(v field.Values) Number {
	if !v.Has("number.serial") && v.Has("senderNumber") {
		serial, year := splitID(v.Get("senderNumber"))
		return Number{numberGLN(v, "loading", "sender"), year, serial}
	}
	return Number{numberGLN(v, "unloading", "receiver"), v.Get("number.year"), v.Get("number.serial")}
}

// numberGLN follows the precedence of 4.2: installation, site, party.
func numberGLN(v field.Values, place, party string) string {
	return cmp.Or(v.Get(place+".stationary"), v.Get(place+".installation"), v.Get(place+".site"), v.Get(party+".gln"))
}

// splitID takes a number on the wire apart. It is assumed from the sample
// that the year follows the serial: 113 is number 1 of 2013.
func splitID(id string) (serial, year string) {
	if cut := len(id) - 2; cut > 0 && checkdigit.Digits(id[cut:]) {
		return id[:cut], id[cut:]
	}
	return id, ""
}

// serialWidth makes numeric serials sort as numbers within a key.
const serialWidth = 12

// Key returns the number as the record's key, or "" while a part is missing.
func (n Number) Key() string {
	if n.GLN == "" || n.Year == "" || n.Serial == "" {
		return ""
	}
	if checkdigit.Digits(n.Serial) && len(n.Serial) <= serialWidth {
		return n.series() + fmt.Sprintf("%0*s", serialWidth, n.Serial)
	}
	return n.GLN + "/" + n.Year + "-" + n.Serial
}

// series is what the keys of one GLN's numeric serials in one year begin with.
func (n Number) series() string { return n.GLN + "/" + n.Year + "/" }

// String returns the number as clerks write it: 17/26.
func (n Number) String() string { return strings.Trim(n.Serial+"/"+n.Year, "/") }

// NextNumber returns the receiver's next free number for a note.
func NextNumber(ctx context.Context, s report.Subject) (Number, error) {
	day := cmp.Or(s.Values.Date("received"), s.Values.Date("start"), s.Today)
	n := Number{GLN: numberGLN(s.Values, "unloading", "receiver"), Year: cmp.Or(s.Values.Get("number.year"), string(day[2:4]))}
	if s.Records == nil || n.GLN == "" {
		return n, nil
	}
	last, err := s.Records.LastKey(ctx, s.Tenant.ID, KindName, n.series())
	serial, _ := strconv.Atoi(strings.TrimPrefix(last, n.series()))
	n.Serial = strconv.Itoa(serial + 1)
	return n, err
}
