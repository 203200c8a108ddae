package api

import (
	"math"
	"strconv"
	"time"

	"meldeportal/domain/field"
)

// changes always names a next cursor, with which a program asks again later.
func (a *API) changes(c *call) (any, error) {
	type change struct {
		Record   int64     `json:"record,string"`
		Kind     string    `json:"kind"`
		Event    string    `json:"event"`
		Revision int       `json:"revision"`
		At       time.Time `json:"at"`
	}
	v, err := a.parameters(c, limitParameter(), field.Field{Path: "cursor", Type: whole{most: math.MaxInt64}})
	if err != nil {
		return nil, err
	}
	cursor := numberOf(v, "cursor")
	found, err := a.Feed.Changes(c.Context(), c.by.Tenant.ID, c.by.Read, cursor, limitOf(v))
	items := make([]change, len(found))
	for i, f := range found {
		items[i], cursor = change{f.RecordID, f.Kind, f.Event, f.Revision, f.At.UTC()}, f.Cursor
	}
	return page[change]{items, strconv.FormatInt(cursor, 10)}, err
}
