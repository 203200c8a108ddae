package handlers_test

import (
	"archive/zip"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// markup starts like a formula, and would end an attribute, a tag and a text area. x9 shows where it went.
const markup = `=<x9>" x9="'></textarea>`

// spoil puts markup into each text field of a schema, as far as keep agrees.
func spoil(schema *field.Schema, v field.Values, keep func(field.Values) bool) field.Values {
	v = v.Clone()
	for _, section := range schema.Sections {
		for _, f := range section.Row(1) {
			if text, ok := f.Type.(field.Text); ok && !text.File {
				spoilt := v.Clone()
				if spoilt.Set(f.Path, markup[:min(len(markup), text.Max)]); keep(spoilt) {
					v = spoilt
				}
			}
		}
	}
	return v
}

func always(field.Values) bool { return true }

// spoilRecords gives every kind a record with markup in all of its text
// fields, and sends one with markup in all that the rules allow.
func spoilRecords(t *testing.T, p *apptest.Portal) {
	waste, grants := p.Tell(demo.Waste, account.Clerk), p.Tell(demo.Grants, account.Clerk)
	matching := waste.Match(p.Tell(demo.Hauler, account.Clerk))
	payment := demo.Payment(1, 1, grants.Day(-1))
	payment["case"] = markup // which is what the case's id becomes
	samples := []report.Record{
		waste.Enter(ebsm.KindName, demo.Note(0, waste.Day(-1))), matching, waste.Delivered(waste.Order(matching, 1, markup)),
		grants.Enter(tdb.CaseKind, demo.Case(1, grants.Day(-2))), grants.Enter(tdb.PaymentKind, payment),
	}
	p.Must(cmp.Or(waste.Err, grants.Err))
	for _, kind := range p.Reports.Kinds() {
		d, s := kind.Describe(), waste
		i := slices.IndexFunc(samples, func(r report.Record) bool { return r.Kind == d.Name })
		if i < 0 {
			t.Fatalf("add a sample of the kind %s", d.Name)
		}
		r := samples[i]
		if r.Tenant == grants.By.Tenant.ID {
			s = grants
		}
		by := s.By
		by.Name = markup
		all := spoil(d.Schema, r.Values(), always)
		if d.Conversational {
			for _, id := range []string{"id", "avalId"} { // a step cannot change what the record is
				all.Set(id, r.Values().Get(id))
			}
			_, err := p.Reports.Apply(t.Context(), by, report.Step{ID: r.ID, Values: all, Reason: markup})
			p.Must(err)
			continue
		}
		r, err := p.Reports.Save(t.Context(), by, report.Edit{Kind: d.Name, ID: r.ID, Revision: r.Latest.Number, Reason: markup,
			Values: spoil(d.Schema, r.Values(), func(v field.Values) bool {
				found, err := kind.Check(t.Context(), p.Reports.Subject(by.Tenant, r, v))
				return err == nil && !found.HasErrors()
			})})
		p.Must(err)
		s.Send(r)
		// What cannot be read is kept as it was typed, and quoted in the finding.
		unreadable := map[string]string{}
		for _, f := range d.Schema.Fields(all) {
			unreadable[f.Path] = markup
		}
		s.Enter(d.Name, unreadable)
		_, err = p.Reports.Save(t.Context(), by, report.Edit{Kind: d.Name, Values: all})
		p.Must(err)
	}
}

func spoilMasterData(t *testing.T, p *apptest.Portal) {
	waste, grants := p.As(demo.Waste, account.Admin), p.As(demo.Grants, account.Admin)
	for _, kind := range []directory.Kind{directory.Partners, directory.Sites} {
		v := field.Of(map[string]string{"gln": demo.WasteGLN, "name": markup, "type": "site"})
		v = spoil(kind.Schema(), v, func(v field.Values) bool { return !kind.Check(v).HasErrors() })
		_, err := p.Directory.Save(t.Context(), waste, directory.Entry{Kind: kind, Values: v})
		p.Must(err)
	}
	p.Must(p.Catalogue.SaveBody(t.Context(), grants, tdb.Body{Values: field.Of(map[string]string{"okz": "XFN-000000a-OST", "name": markup, "contact.name": markup})}))
	p.Must(p.Catalogue.SaveProgramme(t.Context(), grants, tdb.Programme{Values: field.Of(map[string]string{
		"number": "1000009", "name": markup, "subjects.1.code": "F0001Q0001", "subjects.1.name": markup,
	})}))
	for _, admin := range []account.Actor{waste, grants} {
		admin.Name, admin.Tenant.Name = markup, markup
		p.Must(p.Accounts.UpdateTenant(t.Context(), admin, admin.Tenant))
		_, err := p.Accounts.Invite(t.Context(), admin, account.Person{Email: "=x9@example.org", Name: markup}, account.Reader)
		p.Must(err)
	}
}

// inspector checks pages and files, and counts by format those in which the markup stood as text.
type inspector struct {
	t    *testing.T
	seen map[string]int
}

func (in inspector) inspect(where, format, content string) {
	if strings.Contains(content, "x9") {
		in.seen[format]++
	}
	switch format {
	case "html", "xml":
		if strings.Contains(content, "<x9") || format == "html" && strings.Contains(content, `" x9="`) {
			in.t.Errorf("%s has the markup as markup", where)
		}
		if strings.Contains(where, "worksheets/") && regexp.MustCompile(`<f[ >]`).MatchString(content) {
			in.t.Errorf("%s has a formula", where)
		}
	case "json", "jsonl":
		for decoder := json.NewDecoder(strings.NewReader(content)); decoder.More(); {
			if err := decoder.Decode(new(any)); err != nil {
				in.t.Fatalf("%s is not JSON: %v", where, err)
			}
		}
	case "csv":
		reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(content, "\ufeff")))
		reader.Comma = ';'
		rows, err := reader.ReadAll()
		if err != nil || slices.ContainsFunc(slices.Concat(rows...), func(cell string) bool { return strings.HasPrefix(cell, "=") }) {
			in.t.Errorf("%s has a formula, or is no table: %v", where, err)
		}
	case "zip", "xlsx":
		archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
		if err != nil {
			in.t.Fatalf("%s: %v", where, err)
		}
		for _, f := range archive.File {
			file, _ := f.Open()
			member, _ := io.ReadAll(file)
			if in.inspect(where+" "+f.Name, strings.TrimPrefix(path.Ext(f.Name), "."), string(member)); strings.Contains(string(member), "x9") {
				in.seen[format]++
			}
		}
	}
}

func (in inspector) page(page *apptest.Page) {
	format := "html"
	if name := regexp.MustCompile(`\.(\w+)"?$`).FindStringSubmatch(page.Header.Get("Content-Disposition")); name != nil {
		format = name[1]
	}
	if page.Status >= http.StatusInternalServerError {
		in.t.Errorf("%s has status %d", page.Path, page.Status)
	}
	in.inspect(page.Path, format, page.Body)
}

func TestMarkupAndFormulasStayTextOnEveryPageAndInEveryExport(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	spoilRecords(t, p)
	spoilMasterData(t, p)
	in := inspector{t, map[string]int{}}
	values := regexp.MustCompile(`=[^&]*`)
	for _, tenant := range []string{demo.Waste, demo.Grants} {
		b, base := p.Login(tenant, account.Admin), "/t/"+tenant
		in.page(b.Post(base+"/data/export", nil))
		queue := []string{base, "/account", base + "/search?q=" + url.QueryEscape(markup), base + "/evidence/bundle?from=2000-01-01&to=2999-01-01"}
		// Every link is followed, but of those that differ only in the values of their query just one.
		for visited := map[string]bool{}; len(queue) > 0; queue = queue[1:] {
			address, _, _ := strings.Cut(queue[0], "#")
			if shape := values.ReplaceAllString(address, ""); !visited[shape] && (address == "/account" || strings.HasPrefix(address, base)) {
				visited[shape] = true
				page := b.Get(address)
				in.page(page)
				queue = append(queue, page.Links()...)
			}
		}
	}
	in.page(p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb"))
	for _, format := range []string{"html", "xml", "json", "jsonl", "csv", "xlsx", "zip"} {
		if in.seen[format] == 0 {
			t.Errorf("the markup reached no %s", format)
		}
	}
	t.Log(in.seen)
}
