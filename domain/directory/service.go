package directory

import (
	"context"
	"crypto/rand"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/cache"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Entry is one partner or site.
type Entry struct {
	ID     int64
	Tenant int64
	Kind   Kind
	// Version rises with each change, so that two editors do not overwrite each other.
	Version int
	Values  field.Values
}

// Label returns the entry's name with what tells it from others of that name.
func (e Entry) Label() string {
	if registered(e.Values) {
		return e.Values.Get("name") + " (" + e.Values.Get("gln") + ")"
	}
	return e.Values.Get("name") + " (" + e.Values.Get("postcode") + " " + e.Values.Get("city") + ")"
}

// Store keeps entries. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// SaveDirectoryEntry inserts an entry without an ID or updates one, and gives its kind a new stamp.
	SaveDirectoryEntry(ctx context.Context, e *Entry, key, stamp string) error
	DeleteDirectoryEntry(ctx context.Context, e Entry, stamp string) error
	DirectoryEntry(ctx context.Context, tenant int64, kind Kind, id int64) (Entry, error)
	DirectoryEntryByKey(ctx context.Context, tenant int64, kind Kind, key string) (Entry, error)
	DirectoryEntries(ctx context.Context, tenant int64, kind Kind) ([]Entry, error)
	DirectoryStamp(ctx context.Context, tenant int64, kind Kind) (string, error)
}

// Service keeps the master data of all tenants.
type Service struct {
	Store Store
	Trail *audit.Trail

	books cache.Stamped[bookKey, *Book]
}

// Get returns an entry by its id.
func (s *Service) Get(ctx context.Context, tenant int64, kind Kind, id int64) (Entry, error) {
	return s.Store.DirectoryEntry(ctx, tenant, kind, id)
}

// Find returns the entry with the same Key as some values. Where there is
// none, it returns an entry without ID and values, ready for Save.
func (s *Service) Find(ctx context.Context, tenant int64, kind Kind, v field.Values) (Entry, error) {
	e, err := s.Store.DirectoryEntryByKey(ctx, tenant, kind, Key(v))
	if fault.Is(err, fault.NotFound) {
		return Entry{Tenant: tenant, Kind: kind}, nil
	}
	return e, err
}

// Save stores a new entry, or new values for the version that the editor saw.
// It joins the caller's transaction. Saving the same again changes nothing.
func (s *Service) Save(ctx context.Context, by account.Actor, e Entry) (Entry, error) {
	if err := by.Require(account.Clerk); err != nil {
		return e, err
	}
	if err := e.Kind.Check(e.Values).Err(); err != nil {
		return e, err
	}
	e.Tenant = by.Tenant.ID
	defer s.books.Forget(bookKey{e.Tenant, e.Kind})
	err := s.Store.InTx(ctx, e.Tenant, func(ctx context.Context) error {
		twin, err := s.Find(ctx, e.Tenant, e.Kind, e.Values)
		switch {
		case err != nil:
			return err
		case twin.ID != 0 && (e.ID == 0 || e.ID == twin.ID) && twin.Values.Equal(e.Values):
			e = twin
			return nil
		case twin.ID != 0 && twin.ID != e.ID:
			return fault.At(map[bool]string{true: "gln", false: "name"}[registered(e.Values)], i18n.T(
				"„%s“ steht schon in den Stammdaten. Bitte ändern Sie jenen Eintrag.",
				"“%s” is already in the master data. Please change that entry.").With(twin.Label()))
		}
		if err := s.unchanged(ctx, e); err != nil {
			return err
		}
		e.Version++
		if err := s.Store.SaveDirectoryEntry(ctx, &e, Key(e.Values), rand.Text()); err != nil {
			return err
		}
		return s.Trail.Record(ctx, by.Entry("directory.saved", "directory", e.ID, string(e.Kind)))
	})
	return e, err
}

// Remove deletes an entry. The records that were filled from it keep their values.
func (s *Service) Remove(ctx context.Context, by account.Actor, kind Kind, id int64) error {
	if err := by.Require(account.Clerk); err != nil {
		return err
	}
	defer s.books.Forget(bookKey{by.Tenant.ID, kind})
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		e, err := s.Get(ctx, by.Tenant.ID, kind, id)
		if err != nil {
			return err
		}
		if err := s.Store.DeleteDirectoryEntry(ctx, e, rand.Text()); err != nil {
			return err
		}
		return s.Trail.Record(ctx, by.Entry("directory.removed", "directory", id, string(kind)))
	})
}

func (s *Service) unchanged(ctx context.Context, e Entry) error {
	if e.ID == 0 {
		return nil
	}
	stored, err := s.Get(ctx, e.Tenant, e.Kind, e.ID)
	if err == nil && stored.Version != e.Version {
		return fault.New(fault.Conflict, i18n.T(
			"Jemand hat diesen Eintrag inzwischen geändert. Vergleichen Sie, und speichern Sie erneut, wenn Ihre Eingaben gelten sollen.",
			"Someone has changed this entry in the meantime. Compare, and save again if what you entered is to stand."))
	}
	return err
}
