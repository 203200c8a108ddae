package imports

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Store keeps imports. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	Membership(ctx context.Context, tenant, user int64) (account.Membership, error)

	InsertImport(ctx context.Context, imp *Import) error
	// SaveImport stores an import if its Turn was still the given one. due is when to prompt a job, or zero.
	SaveImport(ctx context.Context, imp Import, turn int, due time.Time) (saved bool, err error)
	// HoldImport extends the lease of the import's Turn.
	HoldImport(ctx context.Context, tenant, id int64, turn int, until time.Time) error
	Import(ctx context.Context, tenant, id int64) (Import, error)
	// Imports returns the newest that lie before an id, of one owner unless that is 0.
	Imports(ctx context.Context, tenant, owner, before int64, limit int) ([]Import, error)
	// DueImports returns, across tenants, those that are due, and makes them due at next.
	DueImports(ctx context.Context, now, next time.Time) ([]Import, error)
	// OldImports returns, across tenants, those from before a time that are not purged.
	OldImports(ctx context.Context, before time.Time) ([]Import, error)

	InsertImportChunk(ctx context.Context, imp Import, number int64, content []byte) error
	ImportChunk(ctx context.Context, imp Import, number int64) ([]byte, error)
	DeleteImportChunks(ctx context.Context, imp Import) error

	SaveImportRows(ctx context.Context, imp Import, rows ...Row) error
	ImportRows(ctx context.Context, imp Import, q RowQuery) ([]Row, error)
	// DeleteImportRows deletes up to a number of rows, and returns how many it did.
	DeleteImportRows(ctx context.Context, imp Import, most int) (int64, error)
	CountImportRows(ctx context.Context, imp Import) ([]Count, error)
	ImportDelivery(ctx context.Context, imp Import) (Delivery, error)

	// TakenKeys returns those of some keys that records of a kind have.
	TakenKeys(ctx context.Context, tenant int64, kind string, keys []string) ([]string, error)

	SaveHeading(ctx context.Context, tenant int64, kind, heading, path string) error
	// Headings returns the remembered paths, by kind and heading.
	Headings(ctx context.Context, tenant int64) (map[string]map[string]string, error)
}

// RowQuery selects rows, by Position unless it says otherwise. Empty fields do not restrict it.
type RowQuery struct {
	Position, After int
	Kind, Key       string
	Outcome         Outcome
	Cause           string
	// Unsent finds the rows whose records are drafts or await release.
	Unsent bool
	// Doubtful finds the rows that are Unfit, or that share their key with another.
	Doubtful bool
	// Step finds the rows at a step, by Sequence: those beyond Cursor, or if Backward those before it.
	Step     Step
	Cursor   int64
	Backward bool
	Limit    int
}

// Delivery is how an import's records stand with their receiver.
type Delivery struct {
	States map[report.State]int
	// Moving is set while the portal works on any of them without waiting for a person.
	Moving bool
	// Sent is set once anything that the import saved may have left the portal.
	Sent bool
}

// Lookup fills in, in the background, what a kind's records need and a file cannot be expected to have.
type Lookup interface {
	// Awaits reports whether an error only says that the look-up is yet to be made.
	Awaits(v field.Values, f rule.Finding) bool
	// Start begins the look-up for a saved record, in the caller's transaction.
	Start(ctx context.Context, by account.Actor, r report.Record) error
	// Pending reports whether the look-up may still come to something without a person.
	Pending(ctx context.Context, tenant, record int64) (bool, error)
}

// Service runs imports.
type Service struct {
	Store     Store
	Reader    *intake.Reader
	Reports   *report.Service
	Directory *directory.Service
	// Lookups are by kind.
	Lookups map[string]Lookup
	Log     *slog.Logger
}

// Kinds returns what a tenant can import.
func (s *Service) Kinds(t account.Tenant) []report.Description {
	var kinds []report.Description
	for _, kind := range s.Reader.Kinds {
		if d := kind.Describe(); t.Uses(d.Area) {
			kinds = append(kinds, d)
		}
	}
	return kinds
}

// Kind returns one of Kinds by its name.
func (s *Service) Kind(t account.Tenant, name string) (report.Description, error) {
	kind, err := s.Reader.Kind(name)
	if err != nil || !t.Uses(kind.Describe().Area) {
		return report.Description{}, fault.Missing()
	}
	return kind.Describe(), nil
}

// seesAll reports whether the actor may see others' imports. A file can hold records of any scope.
func seesAll(by account.Actor) bool { return slices.Contains(by.Read, "*") }

// Get returns an import that the actor may see.
func (s *Service) Get(ctx context.Context, by account.Actor, id int64) (Import, error) {
	imp, err := s.Store.Import(ctx, by.Tenant.ID, id)
	if err == nil && (imp.State == Uploading || imp.Owner != by.UserID && !seesAll(by)) {
		return Import{}, fault.Missing()
	}
	return imp, err
}

// List returns the newest imports before an id that the actor may see.
func (s *Service) List(ctx context.Context, by account.Actor, before int64, limit int) ([]Import, error) {
	owner := by.UserID
	if seesAll(by) {
		owner = 0
	}
	return s.Store.Imports(ctx, by.Tenant.ID, owner, before, limit)
}

// Rows returns rows of an import that Get returned.
func (s *Service) Rows(ctx context.Context, imp Import, q RowQuery) ([]Row, error) {
	return s.Store.ImportRows(ctx, imp, q)
}

// Row returns the row at a position.
func (s *Service) Row(ctx context.Context, imp Import, position int) (Row, error) {
	rows, err := s.Rows(ctx, imp, RowQuery{Position: position, Limit: 1})
	if err != nil {
		return Row{}, err
	}
	if len(rows) == 0 || rows[0].Position != position {
		return Row{}, fault.Missing()
	}
	return rows[0], nil
}

// Delivery returns how the records of an import stand.
func (s *Service) Delivery(ctx context.Context, imp Import) (Delivery, error) {
	if imp.Mode == "" || imp.State == Undone || s.IsMasterData(imp.Layout.Kind) {
		return Delivery{}, nil
	}
	return s.Store.ImportDelivery(ctx, imp)
}

// IsMasterData reports whether a kind's entries stay in the portal, and are not reported.
func (s *Service) IsMasterData(name string) bool {
	kind, err := s.Reader.Kind(name)
	return err == nil && kind.Describe().Service == ""
}

func (s *Service) tally(ctx context.Context, imp Import) (Tally, error) {
	counts, err := s.Store.CountImportRows(ctx, imp)
	if err != nil {
		return Tally{}, err
	}
	t := tallyOf(counts)
	for i, g := range t.Groups {
		example, err := s.Row(ctx, imp, g.Position)
		if err != nil {
			return t, err
		}
		for _, f := range slices.Backward(example.Findings) {
			if example.causeOf(f) == g.Cause {
				t.Groups[i].Line, t.Groups[i].Message = example.Line, f.Message
			}
		}
	}
	return t, nil
}

func notNow(imp Import) error {
	if imp.Purged {
		return fault.New(fault.Conflict, i18n.T("Die Datei dieses Imports ist schon gelöscht. Bitte laden Sie sie neu hoch.",
			"This import's file has been deleted. Please upload it again."))
	}
	return fault.New(fault.Conflict, i18n.T("Das ist im Stand „%s“ nicht möglich.", "This is not possible in the state “%s”.").With(imp.State.Label()))
}
