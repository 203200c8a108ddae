package codelist

import (
	"bytes"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
)

func column(id, name, uri string) string {
	return fmt.Sprintf(`<Column Id="%s" Use="optional"><LongName xml:lang="de">%s</LongName><CanonicalUri>%s</CanonicalUri></Column>`, id, name, uri)
}

func key(ids ...string) string {
	return `<Key Id="k"><ColumnRef Ref="` + strings.Join(ids, `"/><ColumnRef Ref="`) + `"/></Key>`
}

// row takes cells as id=text, or as bare text for the next column.
func row(cells ...string) string {
	values := ""
	for _, c := range cells {
		ref := ""
		if id, text, named := strings.Cut(c, "="); named {
			ref, c = ` ColumnRef="`+id+`"`, text
		}
		values += "<Value" + ref + "><SimpleValue>" + c + "</SimpleValue></Value>"
	}
	return "<Row>" + values + "</Row>\n"
}

func document(columns string, rows ...string) []byte {
	return []byte(`<gc:CodeList xmlns:gc="http://docs.oasis-open.org/codelist/ns/genericcode/1.0/"><Identification>` +
		`<LongName xml:lang="en">Test</LongName><LongName xml:lang="de">Probe</LongName><Version>4</Version><CanonicalUri>edm:codelist:1234</CanonicalUri>` +
		`</Identification><ColumnSet>` + columns + `</ColumnSet><SimpleCodeList>` + strings.Join(rows, "") + `</SimpleCodeList></gc:CodeList>`)
}

func read(t *testing.T, content []byte) *Table {
	t.Helper()
	table, err := Read(content)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func validity() string {
	return column("from", "Beginn", validFromURI) + column("to", "Ende", validToURI)
}

func wantEntries(t *testing.T, got []Entry, want ...Entry) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestColumnsGoByTheirURI(t *testing.T) {
	first := read(t, document(column("col0", "Code", "u:code")+column("col1", "Name", "u:name")+validity()+key("col0"),
		row("col0=688", "col1=Serbien", "from=03.06.2006"), row("col0=040", "col1=Österreich")))
	binding := first.bind(Definition{}, nil)
	if first.Title != "Probe" || first.Number() != "1234" || first.Version != "4" {
		t.Errorf("the list is %q, %s, version %s", first.Title, first.Number(), first.Version)
	}
	// The ids and the order change, a column is renamed, and a new one takes its name.
	second := read(t, document(column("col0", "Name", "u:new")+validity()+column("col1", "Kurz", "u:code")+column("col2", "Land", "u:name")+key("col1"),
		row("col0=x", "col2=Serbien", "col1=688", "from=2006-06-03"), row("col0=y", "col1=040", "col2=Österreich")))
	for _, table := range []*Table{first, second} {
		wantEntries(t, table.entries(table.bind(Definition{}, binding)),
			Entry{Code: "688", Name: "Serbien", From: "2006-06-03"}, Entry{Code: "040", Name: "Österreich"})
	}
}

func TestRelationGoesByPosition(t *testing.T) {
	table := read(t, document(validity()+column("a", "Kennzahl", "u:same")+column("b", "Kennzahl", "u:same")+key("a", "b"),
		row("01.01.2007", "10.11.2011", "3747", "2020")))
	wantEntries(t, table.entries(table.bind(Definition{}, nil)), Entry{Key: "3747", Code: "2020", From: "2007-01-01", To: "2011-11-10"})
	if !table.Relation {
		t.Error("the table is not taken for a relation")
	}
}

func TestListWithoutAKeyInTwoLanguages(t *testing.T) {
	table := read(t, document(`<Column Id="a"><ShortName>Ort</ShortName></Column>`+
		`<Column Id="b"><ShortName>Name</ShortName><Data Lang="eng"/></Column><Column Id="c"><ShortName>deuLabel</ShortName><Data Lang="deu"/></Column>`,
		row("Brenner", "road", "Straße"), row("Brenner", "rail", "Bahn")))
	wantEntries(t, table.entries(table.bind(Definition{}, nil)), Entry{Code: "Brenner", Name: "Straße"}, Entry{Code: "Brenner", Name: "Bahn"})
	if found := table.Check(); len(found) > 0 {
		t.Errorf("found %v", found)
	}
}

func TestRules(t *testing.T) {
	columns := `<Column Id="gtin" Use="required"><ShortName>GTIN</ShortName></Column>` + validity() + key("gtin")
	good := row("9008390019559")
	for want, rows := range map[string][]string{
		"":                         {good, row("9008390019559", "01.01.2020"), row("9008390019658", "2020-01-01+01:00", "2020-01-01")},
		"CODELIST-empty@0":         nil,
		"CODELIST-column@2":        {good, row("9008390019658", "other=1")},
		"CODELIST-column@1":        {row("9008390019559", "", "", "too many")},
		"CODELIST-duplicate-key@2": {good, good},
		"CODELIST-date@1":          {row("9008390019559", "31.02.2020")},
		"CODELIST-date@2":          {good, row("9008390019658", "02.01.2020", "01.01.2020")},
		"CODELIST-gtin@2":          {good, row("9008390019558")},
		"CODELIST-required@2":      {good, row("from=01.01.2020")},
	} {
		var got []string
		for _, f := range read(t, document(columns, rows...)).Check() {
			got = append(got, fmt.Sprint(f.Rule, "@", f.Row))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestUnreadableLists(t *testing.T) {
	wide := strings.Repeat(column("a", "a", "u"), maxColumns)
	for want, content := range map[string][]byte{
		"not a code list":     []byte("<html/>"),
		"not well-formed":     document(column("a", "a", "u"), row("1"))[:300],
		"more than 200":       document(wide + column("b", "b", "v")),
		"three million cells": document(wide, strings.Repeat("<Row/>", maxCells/maxColumns+1)),
	} {
		if _, err := Read(content); fault.Is(err, fault.Internal) || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestEntriesAreOfferedWhileTheyAreValid(t *testing.T) {
	old, current := Entry{Code: "1", Key: "54102", Name: "Altöle", To: "2021-12-31"}, Entry{Code: "2", Key: "54102", Name: "Altöle neu", From: "2022-01-01"}
	list := newList([]Entry{old, current})
	for day, want := range map[civil.Date]Entry{"2021-12-31": old, "2022-01-01": current} {
		wantEntries(t, list.Exact("54102", day), want)
		wantEntries(t, list.Partial("altoel", day), want)
	}
	wantEntries(t, list.Exact("1", "2026-01-01"), old)
}

func TestOfflineListReplacesTheStarter(t *testing.T) {
	lib := NewLibrary(nil, nil, nil)
	if err := lib.Load("5174_eigene.csv", []byte("Bezeichnung;GTIN;Schlüsselnummer;Sp;g/gn\nProbe;9008399999029;99902;1;gn\n")); err != nil {
		t.Fatal(err)
	}
	list, _ := lib.List(t.Context(), 0, WasteTypes)
	wantEntries(t, list.Entries, Entry{Code: "9008399999029", Key: "99902-01", Name: "Probe", Hazardous: true})
	if err := lib.Load("liste.csv", []byte("a;b\n1;2\n")); !fault.Is(err, fault.Invalid) {
		t.Errorf("a file that is no known list gives %v", err)
	}
}

func largeList(rows int) []byte {
	head, tail, _ := bytes.Cut(document(column("a", "GTIN", "u:a")+column("b", "Nummer", "u:b")+column("c", "Name", "u:c")+validity()+key("a"), "|"), []byte("|"))
	var b bytes.Buffer
	b.Grow(400 * rows)
	b.Write(head)
	for i := range rows {
		b.WriteString(row("a="+checkdigit.WithGS1(fmt.Sprintf("900839%06d", i)), fmt.Sprint("b=", i), fmt.Sprint("c=Ortschaft Nummer ", i), "from=01.01.2007", "to="))
	}
	return append(b.Bytes(), tail...)
}

// Sys is all that the process ever took from the system, the file's own 35 MB included.
func TestHundredThousandRowsFitIn200MB(t *testing.T) {
	table := read(t, largeList(100_000))
	found := table.Check()
	list := newList(table.entries(table.bind(Definition{}, nil)))
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	if t.Logf("%d MB", m.Sys>>20); m.Sys > 200<<20 || len(list.Entries) != 100_000 || len(found) > 0 {
		t.Errorf("%d entries and %d findings took %d MB", len(list.Entries), len(found), m.Sys>>20)
	}
}

func BenchmarkExact(b *testing.B) {
	table, _ := Read(largeList(2000))
	list := newList(table.entries(table.bind(Definition{}, nil)))
	for b.Loop() {
		list.Exact("1999", "2026-01-01")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(document(validity()+column("a", "a", "u")+column("b", "b", "u")+key("a", "b", "c"), row("", "", "1", "2", "3")))
	f.Add([]byte("gtin,name\n9008390019559,a,b\n,\n1"))
	f.Add([]byte("<CodeList><Row><Value/></Row><ColumnSet><Column/></ColumnSet></CodeList>"))
	f.Fuzz(func(t *testing.T, content []byte) {
		table, err := Read(content)
		if err != nil {
			return
		}
		table.Check()
		if entries := table.entries(table.bind(Definition{}, nil)); len(entries) > len(table.Rows) {
			t.Errorf("%d rows gave %d entries", len(table.Rows), len(entries))
		}
	})
}
