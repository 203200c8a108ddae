package imports

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// decide runs a user's decision on an import that is in one of some states, in a transaction.
func (s *Service) decide(ctx context.Context, by account.Actor, id int64, states []State, fn func(context.Context, *Import) error) (imp Import, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if imp, err = s.Get(ctx, by, id); err != nil {
			return err
		}
		if err := by.Require(account.Clerk); err != nil {
			return err
		}
		if imp.Purged || !slices.Contains(states, imp.State) {
			return notNow(imp)
		}
		return fn(ctx, &imp)
	})
	return imp, err
}

// handOver gives an import to a job that acts in the user's name, and takes it from any that has it.
func (s *Service) handOver(ctx context.Context, by account.Actor, imp *Import, next State, action string) error {
	imp.begin(next)
	imp.By, imp.Turn, imp.HeldUntil, imp.Attempts, imp.Problem = Agent{by.UserID, by.Name, by.Role}, imp.Turn+1, time.Time{}, 0, i18n.Text{}
	if _, err := s.Store.SaveImport(ctx, *imp, imp.Turn-1, s.Reports.Clock().Add(lease)); err != nil {
		return err
	}
	if err := s.Reports.Trail.Record(ctx, by.Entry(action, "import", imp.ID, string(imp.Mode))); err != nil {
		return err
	}
	return s.prompt(ctx, *imp)
}

// reasonOf returns the reason that an import's corrections are saved with.
func reasonOf(imp Import, given string) (string, error) {
	reason, problem := field.Text{Max: report.MaxReason}.Parse(strings.TrimSpace(given), field.Notation{})
	if !problem.IsZero() {
		return "", fault.At("reason", problem)
	}
	return cmp.Or(reason, imp.Reason, "Import "+imp.Name), nil
}

// Remappable reports whether the import's columns can still be changed.
func (imp Import) Remappable() bool {
	return !imp.Layout.XML && !imp.Purged && (imp.State == Mapping || imp.State == Preview)
}

// Remap reads a table again with other columns, and remembers the fields that were chosen by hand.
func (s *Service) Remap(ctx context.Context, by account.Actor, id int64, columns []intake.Column) (Import, error) {
	return s.decide(ctx, by, id, []State{Mapping, Preview}, func(ctx context.Context, imp *Import) error {
		d, err := s.Kind(by.Tenant, imp.Layout.Kind)
		if err != nil || len(columns) != len(imp.Layout.Columns) {
			return notNow(*imp)
		}
		for i, c := range columns {
			if _, known := d.Schema.Field(c.Path); c.Path != "" && (!known || strings.Contains(c.Path, "*")) {
				return fault.Missing()
			}
			was, key := imp.Layout.Columns[i], intake.HeadingKey(c.Heading)
			// A heading that stands twice cannot be remembered for one of its columns.
			alone := !slices.ContainsFunc(slices.Concat(columns[:i], columns[i+1:]), func(o intake.Column) bool { return intake.HeadingKey(o.Heading) == key })
			if columns[i].Unknown = false; (was.Open() || was.Path != c.Path) && key != "" && alone {
				if err := s.Store.SaveHeading(ctx, imp.Tenant, d.Name, key, c.Path); err != nil {
					return err
				}
			}
		}
		imp.Layout.Columns, imp.Tally, imp.Fixed = columns, Tally{}, false
		return s.handOver(ctx, by, imp, Reading, "import.mapped")
	})
}

// Confirm saves the rows that are ready, and takes the import's records as far
// as the mode says. It can be repeated: after rows were fixed, or to submit drafts.
func (s *Service) Confirm(ctx context.Context, by account.Actor, id int64, mode Mode, reason string) (Import, error) {
	if !slices.Contains([]Mode{Drafts, Submit, Release}, mode) {
		return Import{}, fault.At("mode", i18n.T("Bitte wählen Sie, ob gesendet werden soll.", "Please choose whether to submit."))
	}
	return s.decide(ctx, by, id, []State{Preview, Done}, func(ctx context.Context, imp *Import) (err error) {
		if imp.Reason, err = reasonOf(*imp, reason); err != nil {
			return err
		}
		imp.Mode = mode
		return s.handOver(ctx, by, imp, Saving, "import.confirmed")
	})
}

// Undoable reports whether Undo is possible.
func (imp Import) Undoable(d Delivery) bool {
	return !imp.Purged && !d.Sent && imp.State != Undoing && imp.State != Undone && (imp.State != Failed || imp.Tally.Steps[Saved]+imp.Tally.Steps[Waiting] > 0)
}

// Undo stops an import and takes back what it saved, unless any of that has been sent.
func (s *Service) Undo(ctx context.Context, by account.Actor, id int64) (Import, error) {
	states := []State{Reading, Mapping, Preview, Saving, Submitting, LookingUp, Done, Failed}
	return s.decide(ctx, by, id, states, func(ctx context.Context, imp *Import) error {
		d, err := s.Delivery(ctx, *imp)
		if err != nil {
			return err
		}
		if d.Sent {
			return fault.New(fault.Conflict, i18n.T(
				"Einträge dieses Imports sind schon gesendet. Sie lassen sich nur noch korrigieren.",
				"Records of this import have been sent. They can now only be corrected."))
		}
		return s.handOver(ctx, by, imp, Undoing, "import.undone")
	})
}

// Fixable reports whether a row can be changed in the browser.
func (imp Import) Fixable(row Row) bool {
	return !imp.Purged && (imp.State == Preview || imp.State == Done) && (row.Step == Unfit || row.Step == Ready) && !row.Deletion
}

// Compare returns what a row that is not yet saved would do now, and brings its findings up to date.
func (s *Service) Compare(ctx context.Context, by account.Actor, imp Import, row *Row) (Comparison, error) {
	return s.judge(by, imp).amongRows().assess(ctx, row)
}

// Fix replaces what the file says in one row. No record changes until the import is confirmed.
func (s *Service) Fix(ctx context.Context, by account.Actor, id int64, position int, v field.Values) (row Row, err error) {
	_, err = s.decide(ctx, by, id, []State{Preview, Done}, func(ctx context.Context, imp *Import) error {
		if row, err = s.Row(ctx, *imp, position); err != nil {
			return err
		}
		if !imp.Fixable(row) {
			return notNow(*imp)
		}
		j, oldKey := s.judge(by, *imp).amongRows(), row.Key
		row.Values, row.Flaws, imp.Fixed = v, nil, true
		if err := j.identify(ctx, &row); err != nil {
			return err
		}
		if row.Key == "" && row.Once == "" {
			row.Once = lookAlikes{}.next(row.Item)
		}
		if err := j.reassess(ctx, &row); err != nil {
			return err
		}
		for _, key := range slices.Compact([]string{oldKey, row.Key}) {
			if err := j.reassessTwins(ctx, row, key); err != nil {
				return err
			}
		}
		if imp.Tally, err = s.tally(ctx, *imp); err != nil {
			return err
		}
		_, err = s.Store.SaveImport(ctx, *imp, imp.Turn, time.Time{})
		return err
	})
	return row, err
}

func (j judge) reassess(ctx context.Context, row *Row) error {
	if _, err := j.assess(ctx, row); err != nil {
		return err
	}
	return j.Store.SaveImportRows(ctx, j.imp, *row)
}

// reassessTwins judges the other rows of a key again. Where more than two are left, nothing changes for them.
func (j judge) reassessTwins(ctx context.Context, fixed Row, key string) error {
	if key == "" {
		return nil
	}
	twins, err := j.Store.ImportRows(ctx, j.imp, RowQuery{Kind: fixed.Kind, Key: key, Limit: 3})
	for _, twin := range twins {
		if err == nil && twin.Position != fixed.Position && (twin.Step == Unfit || twin.Step == Ready) {
			err = j.reassess(ctx, &twin)
		}
	}
	return err
}

// Marked writes an imported table again, with its faulty cells marked and explained.
func (s *Service) Marked(ctx context.Context, out io.Writer, imp Import, lang i18n.Lang) error {
	var faulty []Row
	q, f := RowQuery{Outcome: Faulty, Limit: batchSize}, s.open(ctx, imp)
	return f.blame(s.Reader.Mark(out, f, imp.Layout, lang, func(line int) (found rule.Findings, err error) {
		if len(faulty) == 0 && q.Limit > 0 {
			if faulty, err = s.Rows(ctx, imp, q); len(faulty) < q.Limit {
				q.Limit = 0
			}
		}
		if len(faulty) > 0 && faulty[0].Line == line {
			found, q.After, faulty = faulty[0].Findings.Of(rule.Error), faulty[0].Position, faulty[1:]
		}
		return found, err
	}))
}
