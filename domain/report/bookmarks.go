package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// maxBookmarks is how many filters a user can save for one list.
const maxBookmarks = 20

// Bookmark is a filter that a user saved for one kind's list.
type Bookmark struct {
	Kind, Name string
	// Query is the filter as it stands in the list's address.
	Query string
}

// BookmarkStore keeps each user's saved filters.
type BookmarkStore interface {
	// SaveBookmark replaces the one of the same name.
	SaveBookmark(ctx context.Context, tenant, user int64, b Bookmark) error
	DeleteBookmark(ctx context.Context, tenant, user int64, b Bookmark) error
	Bookmarks(ctx context.Context, tenant, user int64, kind string) ([]Bookmark, error)
}

// Bookmarks returns the actor's saved filters for a kind, by name.
func (s *Service) Bookmarks(ctx context.Context, by account.Actor, kind string) ([]Bookmark, error) {
	return s.Store.Bookmarks(ctx, by.Tenant.ID, by.UserID, kind)
}

// SaveBookmark saves a filter for the actor alone.
func (s *Service) SaveBookmark(ctx context.Context, by account.Actor, b Bookmark) error {
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := s.Store.SaveBookmark(ctx, by.Tenant.ID, by.UserID, b); err != nil {
			return err
		}
		saved, err := s.Bookmarks(ctx, by, b.Kind)
		if len(saved) > maxBookmarks {
			return fault.At("name", i18n.T("Je Liste können Sie %d Filter speichern. Bitte entfernen Sie zuerst einen.",
				"You can save %d filters for each list. Please remove one first.").With(maxBookmarks))
		}
		return err
	})
}

// DeleteBookmark removes one of the actor's saved filters.
func (s *Service) DeleteBookmark(ctx context.Context, by account.Actor, b Bookmark) error {
	return s.Store.DeleteBookmark(ctx, by.Tenant.ID, by.UserID, b)
}
