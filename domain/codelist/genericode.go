package codelist

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
	"meldeportal/domain/soap"
)

// Root is the root element of a genericode file.
const Root = "CodeList"

// The columns that have the same URI in every list (6.1).
const (
	validFromURI = "edm:codelist:h6r22xie56cr4c"
	validToURI   = "edm:codelist:3cr6q983vah2t5"
)

// A relation's two keys may share a URI, and so go by their position (5.3.2).
const (
	sourceID = "relation:source"
	targetID = "relation:target"
)

// seekRoot skips any envelope.
func seekRoot(r *soap.Reader) error {
	for {
		n, err := r.Next()
		if errors.Is(err, io.EOF) {
			return fault.New(fault.Invalid, i18n.T("Die Datei ist XML, aber keine Codeliste im Format genericode.",
				"The file is XML, but not a code list in the genericode format."))
		}
		if err != nil || n.Name == Root {
			return err
		}
	}
}

// ReadGenericode reads the list whose Root the reader has just returned, one row at a time.
// It goes by local names, so the description's misspelt namespace does no harm.
func ReadGenericode(r *soap.Reader) (*Table, error) {
	g := genericode{Table: &Table{}, places: map[string]int{}}
	for {
		n, err := r.Next()
		if errors.Is(err, io.EOF) {
			return g.Table, nil
		}
		if err == nil && n.Name != "SimpleCodeList" {
			err = r.Fill(n)
		}
		if err == nil {
			err = g.read(n)
		}
		if err != nil {
			return nil, err
		}
	}
}

type genericode struct {
	*Table
	// places has the columns by their Id, which holds only within one file.
	places map[string]int
}

func (g genericode) read(n *soap.Node) error {
	switch n.Name {
	case "Identification":
		g.Title, g.Version, g.URI = nameOf(n), n.Value("Version"), n.Value("CanonicalUri")
	case "ColumnSet":
		if len(g.Columns)+len(g.Rows) == 0 {
			return g.readColumns(n)
		}
		g.flaw(ruleColumn, 0, "", i18n.T("Zeile %d: Das ColumnSet steht doppelt oder nach den Einträgen.",
			"Line %d: the ColumnSet is repeated, or stands after the entries.").With(n.Line))
	case "Row":
		return g.readRow(n)
	}
	return nil
}

// nameOf prefers the German one among names in several languages.
func nameOf(n *soap.Node) string {
	name := cmp.Or(n.Value("LongName"), n.Value("ShortName"))
	for _, long := range n.All("LongName") {
		if german(long.Attr("lang")) {
			name = long.Text
			break
		}
	}
	return strings.Join(strings.Fields(name), " ")
}

func german(lang string) bool {
	primary, _, _ := strings.Cut(strings.ToLower(lang), "-")
	return primary == "de" || primary == "deu" || primary == "ger"
}

func (g genericode) readColumns(set *soap.Node) error {
	for _, n := range set.Children {
		if n.Name != "Column" && n.Name != "ColumnRef" {
			continue
		}
		id, name := n.Attr("Id"), cmp.Or(nameOf(n), n.Attr("Id"))
		if _, twice := g.places[id]; twice {
			g.flaw(ruleColumn, 0, name, i18n.T("Zwei Spalten haben die Id „%s“.", "Two columns have the Id “%s”.").With(field.Excerpt(id)))
		}
		g.places[id] = len(g.Columns)
		err := g.addColumn(Column{
			ID: cmp.Or(n.Value("CanonicalUri"), search.Fold(name)), Name: name,
			Lang: n.Child("Data").Attr("Lang"), Required: n.Attr("Use") == "required",
		})
		if err != nil {
			return err
		}
	}
	for _, ref := range set.Child("Key").All("ColumnRef") {
		if at, ok := g.place(ref.Attr("Ref"), 0); ok {
			g.Key = append(g.Key, at)
		}
	}
	if c := g.Columns; len(c) == 4 && len(g.Key) == 2 && c[0].ID == validFromURI && c[1].ID == validToURI {
		g.Relation, c[2].ID, c[3].ID = true, sourceID, targetID
	}
	return nil
}

func (g genericode) place(id string, row int) (int, bool) {
	at, ok := g.places[id]
	if !ok {
		g.flaw(ruleColumn, row, "", i18n.T("Die Spalte „%s“ ist im ColumnSet nicht definiert.",
			"The column “%s” is not defined in the ColumnSet.").With(field.Excerpt(id)))
	}
	return at, ok
}

// readRow puts a value without a ColumnRef into the column after the last, as genericode says.
func (g genericode) readRow(n *soap.Node) error {
	row, err := g.addRow()
	if err != nil {
		return err
	}
	next := 0
	for _, value := range n.All("Value") {
		at, ok := next, true
		if id := value.Attr("ColumnRef"); id != "" {
			at, ok = g.place(id, len(g.Rows))
		}
		switch {
		case !ok:
		case at >= len(row) || row[at] != "":
			g.flaw(ruleColumn, len(g.Rows), "", i18n.T("Zeile %d: Dieser Wert hat keine Spalte, oder sie ist schon belegt.",
				"Line %d: this value has no column, or its column is already filled.").With(value.Line))
		default:
			row[at], next = value.Value("SimpleValue"), at+1
		}
	}
	return nil
}
