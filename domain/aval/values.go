package aval

import (
	"maps"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// Beside its fields, a revision holds the step that made it: the move's name,
// who made it, and below "last." exactly what it carried. A record's content
// is so the sum of its steps, and can be summed again without a refused one.
const lastStep = "last."

// The values of "opener" and "mover".
const (
	byUs      = "us"
	byPartner = "partner"
)

// SubjectOf returns which of the standard's objects a record is.
func SubjectOf(v field.Values) Subject { return Subject(v.Get("subject")) }

// StateOf returns where a record stands.
func StateOf(v field.Values) State { return State(v.Get("state")) }

// Role returns our side in a record.
func Role(v field.Values) Side { return Side(v.Get("role")) }

// advance returns the revision that follows from a step.
func advance(v field.Values, move, mover string, patch field.Values) field.Values {
	next := v.Clone()
	merge(next, patch)
	if mover == byUs {
		drop(next, "refusal") // whoever acts has seen it
	}
	return stepped(next, move, mover, patch)
}

func stepped(v field.Values, move, mover string, carried field.Values) field.Values {
	drop(v, strings.TrimSuffix(lastStep, "."))
	v.Set("move", move)
	v.Set("mover", mover)
	for path, value := range carried {
		v[lastStep+path] = value
	}
	return v
}

// carried returns what the step that made a revision carried.
func carried(r report.Revision) field.Values {
	patch := field.Values{}
	for path, value := range r.Values {
		if own, ok := strings.CutPrefix(path, lastStep); ok {
			patch[own] = value
		}
	}
	return patch
}

func drop(v field.Values, prefix string) {
	maps.DeleteFunc(v, func(path string, _ field.Value) bool { return within(path, []string{prefix}) })
}

// merge changes only what a patch carries. An entry with empty text is an
// empty string that the partner sent, which is not the same as none (4.8).
func merge(v, patch field.Values) {
	for _, whole := range []string{"operationPeriod", "plannedFulfillmentPeriod"} {
		if patch.HasAny(whole) {
			drop(v, whole)
		}
	}
	switch state := StateOf(patch); state {
	case "", Acknowledged, Accepted:
	case Ended:
		if patch.Has("period.end") && (StateOf(v) == Confirmed || v.Has("runsUntil")) {
			v["runsUntil"] = patch["period.end"]
		}
	default:
		delete(v, "reason") // the cancellation request has its answer
	}
	rows := map[string]map[int]int{extended: placeRows(v, patch, extended, "key"), documents: placeRows(v, patch, documents, "id")}
	for path, value := range patch {
		if list, n, pattern := field.SplitRow(path); rows[list] != nil {
			path = field.Row(pattern, rows[list][n])
		}
		v[path] = value
	}
}

// placeRows returns the row of v for each of the patch's: an emptied one with the same key, or a new one.
func placeRows(v, patch field.Values, list, key string) map[int]int {
	pattern, last := list+".*."+key, v.Rows(list)
	known := map[string]int{}
	for n := range last {
		known[v.Get(field.Row(pattern, n+1))] = n + 1
	}
	places := map[int]int{}
	for n := range patch.Rows(list) {
		row, ok := known[patch.Get(field.Row(pattern, n+1))]
		if ok {
			drop(v, field.Row(list+".*", row))
		} else {
			last++
			row = last
		}
		places[n+1] = row
	}
	return places
}
