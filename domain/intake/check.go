package intake

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"

	"meldeportal/domain/civil"
	"meldeportal/domain/codelist"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
	"meldeportal/domain/soap"
)

// Result is what a check found.
type Result struct {
	// Kind is the file's area, such as ebsm, or the name of its master data.
	Kind     string
	Layout   Layout
	Records  int
	Findings []Finding

	// messages holds each wording once, since one mistake is often made in every row.
	messages map[i18n.Text]i18n.Text
}

// Finding is a finding in one record, counted from 1, or in the file as a whole, 0.
type Finding struct {
	rule.Finding
	Record, Line int
	Label        i18n.Text
}

// HasErrors reports whether any finding stops a report.
func (r Result) HasErrors() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Severity == rule.Error })
}

func (r *Result) add(d report.Description, item Item, found ...rule.Finding) {
	const mostShared = 10_000
	if r.messages == nil {
		r.messages = map[i18n.Text]i18n.Text{}
	}
	for _, f := range found {
		if shared, ok := r.messages[f.Message]; ok {
			f.Message = shared
		} else if len(r.messages) < mostShared {
			r.messages[f.Message] = f.Message
		}
		r.Findings = append(r.Findings, Finding{f, item.Position, item.Line, d.Schema.Label(f.Field)})
	}
}

// Check checks a file offline, by the same rules as the forms. An error means that it is unreadable.
func (r *Reader) Check(ctx context.Context, f sheet.File, today civil.Date) (result Result, err error) {
	if result.Layout, err = r.Recognise(f, Hints{}); err != nil {
		if reader, _, other := seekXML(f, codelist.Root); other == nil {
			return checkCodeList(reader)
		}
		return result, err
	}
	if result.Layout, err = r.Survey(ctx, f, result.Layout); err != nil {
		return result, err
	}
	result.Kind = result.Layout.Area
	if kind, err := r.Kind(result.Layout.Kind); err == nil && kind.Describe().Service == "" {
		result.Kind = result.Layout.Kind
	}
	type first struct {
		position, line int
		told           bool
	}
	firstWith := map[[sha256.Size / 2]byte]first{}
	whole, err := r.readOffline(ctx, f, result.Layout, today, func(kind report.Kind, item Item, s report.Subject) error {
		result.Records++
		found, err := kind.Check(ctx, s)
		if err != nil {
			return err
		}
		if item.Only != nil { // what it leaves out stays as the authority has it
			found = slices.DeleteFunc(found, func(f rule.Finding) bool { return f.Field != "" && !slices.Contains(item.Only, f.Field) })
		}
		d := kind.Describe()
		result.add(d, item, slices.Concat(item.Flaws, found)...)
		index, err := kind.Index(ctx, s)
		if index.Key == "" || item.amends() {
			return err
		}
		sum := sha256.Sum256([]byte(item.Kind + " " + index.Key))
		key := [sha256.Size / 2]byte(sum[:])
		other, twice := firstWith[key]
		if !twice {
			firstWith[key] = first{position: item.Position, line: item.Line}
			return err
		}
		if result.add(d, item, r.Twice(d, result.Layout, other.line)); !other.told {
			result.add(d, Item{Position: other.position, Line: other.line}, r.Twice(d, result.Layout, item.Line))
			firstWith[key] = first{other.position, other.line, true}
		}
		return err
	})
	for _, f := range whole {
		result.Findings = append(result.Findings, Finding{Finding: f})
	}
	slices.SortStableFunc(result.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Record, b.Record), cmp.Compare(a.Severity, b.Severity))
	})
	return result, err
}

func checkCodeList(reader *soap.Reader) (Result, error) {
	table, err := codelist.ReadGenericode(reader)
	if err != nil {
		return Result{}, err
	}
	result := Result{Kind: "codelist", Layout: Layout{XML: true}, Records: len(table.Rows)}
	for _, f := range table.Check() {
		result.Findings = append(result.Findings, Finding{Finding: f.Finding, Record: f.Row})
	}
	return result, nil
}

// readOffline streams a file's records as their kinds see them. A table is
// completed as an import would do it, while XML is judged as the authority would get it.
func (r *Reader) readOffline(ctx context.Context, f sheet.File, l Layout, today civil.Date,
	each func(report.Kind, Item, report.Subject) error,
) (rule.Findings, error) {
	return r.Read(ctx, f, l, 0, func(item Item) error {
		kind, err := r.Kind(item.Kind)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		s := report.Subject{Values: item.Values, Deletion: item.Deletion, Today: today}
		if item.amends() {
			s.Record.AcceptedRevision = 1
		}
		if !l.XML {
			if err := kind.Complete(ctx, s); err != nil {
				return err
			}
		}
		return each(kind, item, s)
	})
}
