package evidence

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// MaxRecords is the most records in one bundle, whose PDF is made in memory.
const MaxRecords = 2000

// Period returns the records that the actor may read and whose date lies between two days; kind "" is every kind.
func (s *Service) Period(ctx context.Context, by account.Actor, kind string, from, to civil.Date) (records []report.Record, err error) {
	for _, k := range s.Reports.Kinds() {
		if name := k.Describe().Name; kind == "" || kind == name {
			q := report.Query{Kind: name, From: from, To: to, Sort: report.DateUp, Limit: MaxRecords + 1 - len(records)}
			page, err := s.Reports.List(ctx, by, q)
			if err != nil {
				return nil, err
			}
			records = append(records, page.Records...)
		}
		if len(records) > MaxRecords {
			return nil, fault.At("to", i18n.T(
				"Ein Nachweis fasst höchstens %d Einträge. Bitte teilen Sie den Zeitraum.",
				"One bundle holds at most %d records. Please split the period.").With(MaxRecords))
		}
	}
	if len(records) == 0 {
		return nil, fault.At("from", i18n.T("In diesem Zeitraum gibt es keine Einträge.", "There are no records in this period."))
	}
	return records, nil
}

// file is one file of a bundle, as the PDF lists it.
type file struct{ name, sum string }

// transmission is a message that is in the bundle.
type transmission struct {
	report.Message
	lines []report.Line
	files []file
}

// bundle is one ZIP in the making.
type bundle struct {
	*Service
	*archive
	by       account.Actor
	dossier  *dossier
	messages map[int64]*transmission
	entries  []audit.Entry
}

// Bundle writes the evidence for records that the actor may read, as a ZIP.
// Its PDF is in the context's language, and says that it covers what.
func (s *Service) Bundle(ctx context.Context, by account.Actor, what i18n.Text, records []report.Record, w io.Writer) error {
	head, err := s.Trail.Search(ctx, by.Tenant.ID, audit.Query{Limit: 1})
	if err != nil {
		return err
	}
	b := &bundle{Service: s, archive: newArchive(w, s.Clock()), by: by, messages: map[int64]*transmission{}}
	b.dossier = newDossier(i18n.From(ctx), by, what, len(records), b.at, head)
	for _, r := range records {
		if err := cmp.Or(b.addRecord(ctx, r), b.err); err != nil {
			return err
		}
	}
	slices.SortFunc(b.entries, func(a, b audit.Entry) int { return cmp.Compare(a.Number, b.Number) })
	b.stream("audit.csv", func(w io.Writer) error {
		return WriteTrail(w, func(yield func(audit.Entry, error) bool) {
			for _, e := range b.entries {
				if !yield(e, nil) {
					return
				}
			}
		})
	})
	document, err := b.dossier.Bytes()
	if err != nil {
		return err
	}
	b.add("evidence.pdf", document)
	return b.close()
}

func (b *bundle) addRecord(ctx context.Context, r report.Record) error {
	kind, err := b.Reports.Kind(r.Kind)
	if err != nil {
		return err
	}
	revisions, err := b.Reports.Revisions(ctx, r)
	if err != nil {
		return err
	}
	history, err := b.note(ctx, "record", r.ID)
	if err != nil {
		return err
	}
	b.dossier.record(kind.Describe(), r)
	for i, v := range revisions {
		name := fmt.Sprintf("records/%d/revision-%d.json", r.ID, v.Number)
		sum := b.addJSON(name, map[string]any{
			"record": r.ID, "kind": r.Kind, "revision": v.Number, "time": timestamp(v.At), "author": v.Author, "reason": v.Reason,
			"deletion": v.Deletion, "values": v.Values, "digest": v.Digest(),
		})
		b.dossier.revision(kind.Describe().Schema, revisions[:i+1], file{name, sum})
	}
	const most = 100_000
	messages, err := b.Reports.Messages(ctx, b.by, report.MessageQuery{Record: r.ID, Limit: most})
	if err != nil {
		return err
	}
	for _, m := range slices.Backward(messages) {
		if b.messages[m.ID] == nil {
			if b.messages[m.ID], err = b.addMessage(ctx, m); err != nil {
				return err
			}
		}
		b.dossier.transmission(kind.Describe().Schema, r, *b.messages[m.ID])
	}
	b.dossier.history(history)
	return nil
}

func (b *bundle) addMessage(ctx context.Context, m report.Message) (t *transmission, err error) {
	t = &transmission{Message: m}
	add := func(name string, content []byte) {
		if len(content) > 0 {
			name = fmt.Sprintf("messages/%d/%s%s", m.ID, name, extension(content))
			t.files = append(t.files, file{name, b.add(name, content)})
		}
	}
	if t.lines, err = b.Store.Lines(ctx, m.Tenant, m.ID); err != nil {
		return nil, err
	}
	body, err := b.Store.MessageBody(ctx, m.Tenant, m.ID)
	if err != nil {
		return nil, err
	}
	add("message", body)
	exchanges, err := b.Store.Exchanges(ctx, m.Tenant, m.ID)
	if err != nil {
		return nil, err
	}
	calls := []map[string]any{}
	for i, e := range exchanges {
		add(fmt.Sprintf("call-%d-question", i+1), e.Request)
		add(fmt.Sprintf("call-%d-answer", i+1), e.Answer)
		calls = append(calls, map[string]any{"call": i + 1, "exchange": e.ID, "time": timestamp(e.At), "operation": e.Operation, "status": e.Status, "digest": e.Digest()})
		if _, err := b.note(ctx, "exchange", e.ID); err != nil {
			return nil, err
		}
	}
	b.addJSON(fmt.Sprintf("messages/%d/about.json", m.ID), map[string]any{
		"message": m.ID, "service": m.Service, "environment": m.Environment, "reference": m.Reference, "operation": m.Operation,
		"time": timestamp(m.CreatedAt), "state": m.State, "calls": calls,
	})
	_, err = b.note(ctx, "message", m.ID)
	return t, err
}

// note adds a subject's audit entries to the bundle.
func (b *bundle) note(ctx context.Context, subject string, id int64) ([]audit.Entry, error) {
	entries, err := b.Trail.About(ctx, b.by.Tenant.ID, subject, id)
	b.entries = append(b.entries, entries...)
	return entries, err
}

// extension never says .html, which a gateway's error page would then open as.
func extension(content []byte) string {
	start := bytes.ToLower(bytes.TrimSpace(content[:min(len(content), 200)]))
	switch {
	case bytes.HasPrefix(start, []byte("{")), bytes.HasPrefix(start, []byte("[")):
		return ".json"
	case bytes.HasPrefix(start, []byte("<")) && !bytes.Contains(start, []byte("html")):
		return ".xml"
	}
	return ".txt"
}
