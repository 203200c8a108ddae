package edm

import (
	"embed"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"meldeportal/sandbox/rig"
)

// listFiles are excerpts for practice: a title, the headings, and rows with bars between
// the cells. The number 9999, the key numbers from 99901 and the columns' URIs are made up.
//
//go:embed lists
var listFiles embed.FS

const (
	wasteTypes = "5174"
	postcodes  = "8168"
)

type list struct {
	number, title string
	version       int
	columns       []string
	// keys are the names of the key's columns.
	keys []string
	rows [][]string
}

// loadList returns a version of a list, and false if there is none in that language.
func loadList(number, language string, version int) (list, bool) {
	name := number
	if language != "de" {
		name += "." + language
	}
	text, err := listFiles.ReadFile("lists/" + name + ".txt")
	if err != nil {
		return list{}, false
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	l := list{number: number, title: lines[0], version: version, columns: strings.Split(lines[1], "|")}
	l.keys = []string{l.columns[0]}
	if number == wasteTypes && version > 1 {
		lines = append(lines, "9008399999029|99902||g|Übungsabfall, neu||01.01.2020|")
	}
	for _, line := range lines[2:] {
		if version > 1 {
			line = strings.Replace(line, "|Altöle|", fmt.Sprintf("|Altöle, Fassung %d|", version), 1)
		}
		l.rows = append(l.rows, strings.Split(line, "|"))
	}
	if version%2 == 0 { // clients must not depend on the columns' order (5.3.2)
		slices.Reverse(l.columns)
		for _, row := range l.rows {
			slices.Reverse(row)
		}
	}
	return l, true
}

// postcodeRelation is made up: every postcode that ends in 0, two more, and one that has expired.
func postcodeRelation() list {
	l := list{
		number: postcodes, title: "Relation 8168 (Übung)", version: 1, keys: []string{"Ortschaftskennzahl", "Postleitzahl"},
		columns: []string{"Gültigkeitsbeginn", "Gültigkeitsende", "Ortschaftskennzahl", "Postleitzahl"},
		rows:    [][]string{{"", "", "1", "4863"}, {"", "", "2", "4844"}, {"01.01.2007", "10.11.2011", "3", "4999"}},
	}
	for code := 1010; code < 10000; code += 10 {
		l.rows = append(l.rows, []string{"", "", strconv.Itoa(len(l.rows) + 1), strconv.Itoa(code)})
	}
	return l
}

// genericode writes the list as 5.3 describes.
func (l list) genericode() string {
	var b strings.Builder
	fmt.Fprintf(&b, `<gc:CodeList xmlns:gc="http://docs.oasis-open.org/codelist/ns/genericode/1.0/"><Identification>`+
		`<ShortName xml:lang="de">Liste%[1]s</ShortName><LongName xml:lang="de">%[2]s</LongName><Version>%[3]d</Version>`+
		`<CanonicalUri>edm:codelist:%[1]s</CanonicalUri><CanonicalVersionUri>edm:codelist:%[1]s-%[3]d</CanonicalVersionUri>`+
		"</Identification>\n<ColumnSet>", l.number, rig.Escape(l.title), l.version)
	var key string
	for i, name := range l.columns {
		use, kind, uri := "optional", "date", map[string]string{"Gültigkeitsbeginn": "h6r22xie56cr4c", "Gültigkeitsende": "3cr6q983vah2t5"}[name]
		if uri == "" {
			kind, uri = "string", fmt.Sprintf("sandbox%08x", crc32.ChecksumIEEE([]byte(name)))
		}
		if slices.Contains(l.keys, name) {
			use, key = "required", key+fmt.Sprintf(`<ColumnRef Ref="col%d"/>`, i)
		}
		fmt.Fprintf(&b, `<Column Id="col%[1]d" Use="%s"><ShortName>Spalte%[1]d</ShortName><LongName xml:lang="de">%[3]s</LongName>`+
			`<CanonicalUri>edm:codelist:%s</CanonicalUri><Data Type="%s"/></Column>`+"\n", i, use, rig.Escape(name), uri, kind)
	}
	b.WriteString(`<Key Id="key0"><ShortName>key0</ShortName>` + key + "</Key></ColumnSet>\n<SimpleCodeList>")
	for _, row := range l.rows {
		b.WriteString("<Row>")
		for i, text := range row {
			fmt.Fprintf(&b, `<Value ColumnRef="col%d"><SimpleValue>%s</SimpleValue></Value>`, i, rig.Escape(text))
		}
		b.WriteString("</Row>\n")
	}
	return b.String() + "</SimpleCodeList></gc:CodeList>"
}
