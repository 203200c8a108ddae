package report

import (
	"context"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/i18n"
)

const (
	restoreSubject = "restore"
	// reuseWindow is how long after a restore a new record may get the number of one that the backup lacks.
	reuseWindow = 30 * 24 * time.Hour
)

// Recogniser is a Channel whose Ask goes by the records' own numbers and
// content. It can tell that a record has arrived even if its message was lost.
type Recogniser interface{ AsksByContent() }

// AfterRestore makes a tenant's data, which came from a backup, safe to
// deliver: whatever was waiting may have been sent since. It runs before any job does.
func (s *Service) AfterRestore(ctx context.Context, t account.Tenant) error {
	by := account.System(t)
	return s.Store.InTx(ctx, t.ID, func(ctx context.Context) error {
		if err := s.Trail.Record(ctx, by.Entry("backup.restored", restoreSubject, 0, "")); err != nil {
			return err
		}
		for {
			waiting, err := s.Store.Messages(ctx, t.ID, MessageQuery{States: []MessageState{Pending, Sending}})
			if err != nil || len(waiting) == 0 {
				return err
			}
			for _, m := range waiting {
				m.Doubted, m.Attempts, m.DueAt = true, 0, s.Clock()
				if err := s.enter(ctx, by, &m, InDoubt); err != nil {
					return err
				}
				if err := s.wake(ctx, m); err != nil {
					return err
				}
			}
		}
	})
}

// doubtAfterRestore looks at a message that was just packed. Its records may
// have gone out after the backup, in a message whose id is lost. A Recogniser
// is asked first; any other receiver would deny the new id, so a person decides.
func (s *Service) doubtAfterRestore(ctx context.Context, by account.Actor, m *Message, items []Item) error {
	restores, err := s.Trail.About(ctx, m.Tenant, restoreSubject, 0)
	if err != nil || len(restores) == 0 {
		return err
	}
	restore := restores[len(restores)-1]
	_, recognises := s.channels[m.Service].(Recogniser)
	for _, item := range items {
		if item.Record.CreatedAt.After(restore.At) && (!recognises || s.Clock().Sub(restore.At) > reuseWindow) {
			continue
		}
		history, err := s.Trail.About(ctx, m.Tenant, "record", item.Record.ID)
		if err != nil {
			return err
		}
		since := func(state State, byPerson bool) bool {
			return slices.ContainsFunc(history, func(e audit.Entry) bool {
				return e.Number > restore.Number && e.Action == "record."+string(state) && (!byPerson || e.Actor != by.Name)
			})
		}
		switch {
		case recognises && !since(Unknown, false):
			m.Doubted = true
			return s.enter(ctx, by, m, InDoubt)
		case !recognises && !since(Queued, true):
			m.Doubted, m.Problem = true, i18n.T(
				"Das Portal wurde aus einer Sicherung wiederhergestellt. Diese Einträge können danach unter einer anderen Kennung gesendet worden sein. Bitte sehen Sie beim Empfänger nach.",
				"The portal was restored from a backup. These records may have been sent since, under another id. Please look them up at the receiver.")
			return s.enter(ctx, by, m, Undecided)
		}
	}
	return nil
}
