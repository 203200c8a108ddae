package ebsm

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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
		return senderNumber(v)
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

// numberInKey returns a key's number as clerks write it.
func numberInKey(key string) string {
	_, rest, _ := strings.Cut(key, "/")
	return strings.TrimLeft(rest[3:], "0") + "/" + rest[:2]
}

// series is what the keys of one GLN's numeric serials in one year begin with.
func (n Number) series() string { return n.GLN + "/" + n.Year + "/" }

// String returns the number as clerks write it: 17/26.
func (n Number) String() string { return strings.Trim(n.Serial+"/"+n.Year, "/") }

// referredBy returns the number in one of a note's references.
func referredBy(v field.Values, path string) Number {
	serial, year := splitID(v.Get(path + ".number"))
	return Number{v.Get(path + ".issuer"), year, serial}
}

// referIn makes one of a note's references point to the number.
func (n Number) referIn(v field.Values, path string) {
	v.Set(path+".number", n.Serial+n.Year)
	v.Set(path+".issuer", n.GLN)
}

// bySender reports whether a note goes by its sender's number: because it has
// no other, or because we hand the waste over and cannot count for the receiver.
func bySender(v field.Values) bool {
	return !v.Has("number.serial") && (v.Has("senderNumber") || directionOf(v) == Outgoing)
}

// numberField returns the path of the number that a note goes by.
func numberField(v field.Values) string {
	if bySender(v) {
		return "senderNumber"
	}
	return "number.serial"
}

// giveTo makes the number a note's own.
func (n Number) giveTo(v field.Values) {
	if n.Serial == "" {
		return
	}
	if bySender(v) {
		v.Set("senderNumber", n.Serial+n.Year)
		return
	}
	v.Set("number.serial", n.Serial)
	v.Set("number.year", n.Year)
}

// NextNumber returns the next free number for a note. It has no serial while the GLN is not known.
func NextNumber(ctx context.Context, s report.Subject) (Number, error) {
	n := Number{GLN: numberGLN(s.Values, "unloading", "receiver")}
	if bySender(s.Values) {
		n.GLN = numberGLN(s.Values, "loading", "sender")
	}
	n.Year = yearOf(s)
	if s.Records == nil || n.GLN == "" {
		return n, nil
	}
	last, err := s.Records.LastKey(ctx, s.Tenant.ID, KindName, n.series())
	n.Serial = strings.TrimPrefix(last, n.series())
	return n.following(), err
}

// yearOf returns the year in a note's number, or else that of its transport.
func yearOf(s report.Subject) string {
	return cmp.Or(NumberOf(s.Values).Year, string(dayOf(s.Values, s.Today)[2:4]))
}

func (n Number) following() Number {
	serial, _ := strconv.Atoi(n.Serial)
	n.Serial = strconv.Itoa(serial + 1)
	return n
}

// find returns the stored note with a number, or the zero Record.
func find(ctx context.Context, records report.Reader, tenant int64, n Number) (report.Record, error) {
	if records == nil || n.Key() == "" {
		return report.Record{}, nil
	}
	for _, q := range []report.Query{{Key: n.Key()}, {Tags: []report.Tag{{Name: aliasTag, Value: n.Key()}}}} {
		q.Kind, q.Sort, q.Limit = KindName, report.Oldest, 1
		found, err := records.Records(ctx, tenant, q)
		if err != nil {
			return report.Record{}, err
		} else if len(found) > 0 {
			return found[0], nil
		}
	}
	return report.Record{}, nil
}

// keysOf returns the keys by which others may refer to a note: it can have a number from each party (4.2).
func keysOf(v field.Values) []string {
	keys := []string{NumberOf(v).Key(), senderNumber(v).Key()}
	return slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return key == "" })
}

func senderNumber(v field.Values) Number {
	serial, year := splitID(v.Get("senderNumber"))
	return Number{numberGLN(v, "loading", "sender"), year, serial}
}
