package report

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
)

// PageSize is how many records a Query returns unless it says otherwise.
const PageSize = 50

// Sort is an order of records.
type Sort string

// The orders. Ties go by id.
const (
	Newest    Sort = ""
	Oldest    Sort = "oldest"
	DateDown  Sort = "date"
	DateUp    Sort = "date-up"
	DueFirst  Sort = "due" // only records that have a deadline to meet
	AmountTop Sort = "amount"
	// LastAccepted has only records that were accepted, by when that first happened.
	LastAccepted Sort = "accepted"
)

// Query selects records. Empty fields do not restrict it; discarded records are never found.
type Query struct {
	Kind   string
	States []State
	// Text finds records that have all of its words, or words that begin so. It needs a Kind.
	Text            string
	IDs             []int64
	Key             string
	Parent          int64
	Party, Category string
	Status          string
	Tags            []Tag
	From, To        civil.Date
	// DueFrom and DueBy find records whose deadline is open and falls within them.
	DueFrom, DueBy civil.Date
	// AcceptedFrom and AcceptedTo find records by the day on which they were first accepted.
	AcceptedFrom, AcceptedTo civil.Date
	// AcceptedIn finds the records that were last accepted in an environment.
	AcceptedIn connection.Environment
	// Except leaves the record with this id out.
	Except int64
	// Childless finds records that have no parent, and no children but discarded and cancelled ones.
	Childless bool
	// Message finds the records that a message carried.
	Message int64
	// Unpacked finds only records that no open message carries.
	Unpacked bool
	// Scopes, unless nil, are the reader's.
	Scopes account.Scopes

	Sort Sort
	// After is the position of the last record of the page before.
	After Cursor
	Limit int
}

func (q Query) size() int {
	if q.Limit <= 0 {
		return PageSize
	}
	return q.Limit
}

// Cursor is a position in a sorted list. Paging by it costs the same on every page.
type Cursor struct {
	Value string
	ID    int64
}

// CursorAt returns a record's position in an order.
func CursorAt(r Record, sort Sort) Cursor {
	values := map[Sort]string{
		DateDown: string(r.Date), DateUp: string(r.Date), DueFirst: string(r.Due), AmountTop: r.Amount.String(),
		LastAccepted: strconv.FormatInt(r.AcceptedAt.UnixMilli(), 10),
	}
	return Cursor{values[sort], r.ID}
}

// String writes the cursor for a URL; the start of the list is "".
func (c Cursor) String() string {
	if c.ID == 0 {
		return ""
	}
	return fmt.Sprintf("%d_%s", c.ID, c.Value)
}

// ParseCursor reads what String writes; anything else is the start of the list.
func ParseCursor(text string) Cursor {
	id, value, _ := strings.Cut(text, "_")
	n, _ := strconv.ParseInt(id, 10, 64)
	return Cursor{value, n}
}

// Page is a part of a list, and where the next part starts, if there is one.
type Page struct {
	Records []Record
	Next    Cursor
}

// readable returns an actor's scopes for a query. It is never nil, which would mean all of them.
func readable(by account.Actor) account.Scopes { return append(account.Scopes{}, by.Read...) }

// List returns a page of the records that the actor may read.
func (s *Service) List(ctx context.Context, by account.Actor, q Query) (Page, error) {
	size := q.size()
	q.Scopes, q.Limit = readable(by), size+1
	records, err := s.Store.Records(ctx, by.Tenant.ID, q)
	if len(records) > size {
		return Page{records[:size], CursorAt(records[size-1], q.Sort)}, nil
	}
	return Page{Records: records}, err
}

// Counted is List together with the number of records on all pages, counted up to most.
func (s *Service) Counted(ctx context.Context, by account.Actor, q Query, most int) (Page, int, error) {
	all := q
	all.Scopes, all.After, all.Limit = readable(by), Cursor{}, most
	if q.Text != "" && q.After.ID == 0 && most > q.size() {
		// Matching the words is most of a search's cost, so page and count share one match.
		ids, err := s.Store.RecordIDs(ctx, by.Tenant.ID, all)
		if err != nil || len(ids) == 0 {
			return Page{}, 0, err
		}
		page, err := s.List(ctx, by, Query{IDs: ids[:min(len(ids), q.size()+1)], Sort: q.Sort, Limit: q.Limit})
		return page, len(ids), err
	}
	page, err := s.List(ctx, by, q)
	if err != nil || q.After.ID == 0 && page.Next.ID == 0 {
		return page, len(page.Records), err
	}
	count, err := s.Store.CountRecords(ctx, by.Tenant.ID, all)
	return page, count, err
}

// All yields every record that the actor may read and the query selects, a page at a time.
func (s *Service) All(ctx context.Context, by account.Actor, q Query) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for q.Limit = 500; ; {
			page, err := s.List(ctx, by, q)
			if err != nil {
				yield(Record{}, err)
				return
			}
			for _, r := range page.Records {
				if !yield(r, nil) {
					return
				}
			}
			if q.After = page.Next; q.After.ID == 0 {
				return
			}
		}
	}
}

// Count counts the records that the actor may read, but stops at q.Limit.
func (s *Service) Count(ctx context.Context, by account.Actor, q Query) (int, error) {
	q.Scopes = readable(by)
	return s.Store.CountRecords(ctx, by.Tenant.ID, q)
}

// Get returns a record that the actor may read.
func (s *Service) Get(ctx context.Context, by account.Actor, id int64) (Record, error) {
	r, err := s.Store.Record(ctx, by.Tenant.ID, id)
	if err == nil && !by.Read.Cover(r.Scope) {
		return Record{}, fault.Missing()
	}
	return r, err
}

// Revisions returns all revisions of a record that Get returned, oldest first.
func (s *Service) Revisions(ctx context.Context, r Record) ([]Revision, error) {
	revisions, err := s.Store.Revisions(ctx, r.Tenant, r.ID)
	// One that came after the record was read would make a page contradict itself.
	return revisions[:min(len(revisions), r.Latest.Number)], err
}
