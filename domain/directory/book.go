package directory

import (
	"context"
	"slices"
	"strings"

	"meldeportal/domain/search"
)

// Book is all of a tenant's entries of one kind, by name. It is shared, and must not be changed.
type Book struct {
	Entries []Entry
	search.Index
}

type bookKey struct {
	tenant int64
	kind   Kind
}

// Book returns a tenant's entries. Tenant 0, an offline command, has none.
func (s *Service) Book(ctx context.Context, tenant int64, kind Kind) (*Book, error) {
	if tenant == 0 {
		return &Book{}, nil
	}
	return s.books.Get(bookKey{tenant, kind},
		func() (string, error) { return s.Store.DirectoryStamp(ctx, tenant, kind) },
		func() (*Book, error) {
			entries, err := s.Store.DirectoryEntries(ctx, tenant, kind)
			return newBook(entries), err
		})
}

func newBook(entries []Entry) *Book {
	order := make(map[int64]string, len(entries))
	for _, e := range entries {
		order[e.ID] = search.Fold(e.Label())
	}
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(order[a.ID], order[b.ID]) })
	b := &Book{Entries: entries}
	for _, e := range entries {
		names := []string{e.Label(), e.Values.Get("name")}
		if registered(e.Values) { // a collective GLN names nobody
			names = append(names, e.Values.Get("gln"))
		}
		b.Add(e.Label()+" "+Address(e.Values, ""), names...)
	}
	return b
}

// Search returns the entries that have all of a text's words, those that it names exactly first.
func (b *Book) Search(text string) []Entry {
	var found []Entry
	for _, i := range slices.Concat(b.Exact(text), b.Partial(text)) {
		found = append(found, b.Entries[i])
	}
	return found
}
