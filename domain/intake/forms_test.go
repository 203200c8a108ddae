package intake_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/field"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
)

// values returns a file's records as they would be saved. A finding about the file's form is an error.
func values(t *testing.T, r *intake.Reader, content []byte) (all []field.Values, err error) {
	f := bytes.NewReader(content)
	l, err := r.Recognise(f, intake.Hints{})
	if err != nil {
		return nil, err
	}
	if l, err = r.Survey(t.Context(), f, l); err != nil {
		return nil, err
	}
	whole, err := r.Read(t.Context(), f, l, 0, func(item intake.Item) error {
		if all = append(all, item.Values); len(item.Flaws) > 0 {
			return fmt.Errorf("%v", item.Flaws)
		}
		kind, _ := r.Kind(item.Kind)
		return kind.Complete(t.Context(), report.Subject{Values: item.Values, Today: "2026-12-31"})
	})
	if len(whole) > 0 {
		return nil, fmt.Errorf("%v", whole)
	}
	return all, err
}

type table [][]string

func (rows table) csv(separator rune) string {
	var b strings.Builder
	w := csv.NewWriter(&b)
	w.Comma = separator
	_ = w.WriteAll(rows)
	return b.String()
}

// with rewrites the cells below the headings that match a pattern.
func (rows table) with(pattern *regexp.Regexp, rewrite func(string) string) string {
	changed := table{rows[0]}
	for _, row := range rows[1:] {
		row = slices.Clone(row)
		for i := range row {
			if pattern.MatchString(row[i]) {
				row[i] = rewrite(row[i])
			}
		}
		changed = append(changed, row)
	}
	return changed.csv(';')
}

var (
	aDate    = regexp.MustCompile(`^\d\d\.\d\d\.\d{4}$`)
	anAmount = regexp.MustCompile(`^-?[\d.]+,\d+$`)
	anID     = regexp.MustCompile(`^\d+$`)
	anyText  = regexp.MustCompile(`.`)
	machine  = strings.NewReplacer(".", "", ",", ".").Replace
)

func day(text string) time.Time {
	t, _ := time.Parse("02.01.2006", text)
	return t
}

// xlsx saves the table as a spreadsheet does: whatever looks like a number or a date becomes one.
func (rows table) xlsx(from1904 bool) string {
	f := excelize.NewFile()
	_ = f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})
	_ = f.SetCellStr("Sheet1", "A1", "Deckblatt")
	_, _ = f.NewSheet("Daten")
	for y, row := range rows {
		for x, text := range row {
			var value any = text
			if aDate.MatchString(text) {
				value = day(text)
			} else if anAmount.MatchString(text) || anID.MatchString(text) {
				value, _ = strconv.ParseFloat(machine(text), 64)
			}
			cell, _ := excelize.CoordinatesToCellName(x+2, y+3)
			_ = f.SetCellValue("Daten", cell, value)
		}
	}
	b, _ := f.WriteToBuffer()
	return b.String()
}

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func (rows table) forms(unit string) map[string]string {
	clean := rows.csv(';')
	dated := func(layout string) string {
		return rows.with(aDate, func(text string) string { return day(text).Format(layout) })
	}
	headed := func(rewrite func(string) string) string {
		heading, rest, _ := strings.Cut(clean, "\n")
		return rewrite(heading) + "\n" + rest
	}
	var reversed, spaced table
	total, bare := make([]string, len(rows[0])), make([]string, len(rows[0]))
	for _, row := range rows {
		reversed, spaced = append(reversed, slices.Clone(row)), append(spaced, slices.Concat([]string{""}, row[:2], []string{""}, row[2:], []string{""}), nil)
		slices.Reverse(reversed[len(reversed)-1])
	}
	amounts := slices.IndexFunc(rows[1], anAmount.MatchString)
	total[0], total[amounts], bare[amounts] = "Summe:", "9.999,99", "9.999,99"
	return map[string]string{
		"BOM": "\ufeff" + clean, "UTF-16": encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), rows.csv('\t')), "Windows-1252": encode(charmap.Windows1252, clean),
		"comma": rows.csv(','), "sep line": "sep=|\n" + rows.csv('|'), "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"title": "Liste 2026\nStand;heute\n\n" + clean, "gaps": spaced.csv(';'), "reversed": reversed.csv(';'),
		"totals": clean + table{total}.csv(';'), "bare totals": clean + table{bare}.csv(';'), "headings again": clean + rows[:1].csv(';'),
		"upper case": headed(strings.ToUpper), "spelling": headed(strings.NewReplacer("Ü", "Ue", "oe", "ö", "-", "_", ";", " ; ", "Id", " ID").Replace),
		"padded":         rows.with(anyText, func(text string) string { return "\u00a0" + strings.ReplaceAll(text, " ", "\u00a0") + " \u200b" }),
		"decimal point":  rows.with(anAmount, machine),
		"English groups": rows.with(anAmount, strings.NewReplacer(".", ",", ",", ".").Replace),
		"unit":           rows.with(anAmount, func(text string) string { return strings.ReplaceAll(text, ".", "\u00a0") + "\u00a0" + unit }),
		"zeros lost":     rows.with(anID, func(text string) string { return strings.TrimLeft(text, "0") }),
		"ids as floats":  rows.with(regexp.MustCompile(`^[1-9]\d\d\d?$|^900\d+$`), func(text string) string { return text + ".0" }),
		"GLNs grouped":   strings.ReplaceAll(clean, "9008390167465", "9.008.390.167.465"),
		"ids kept":       rows.with(anID, func(text string) string { return `="` + text + `"` }),
		"short dates":    dated("2.1.2006"), "short years": dated("02.01.06"), "ISO": dated("2006-01-02"), "with time": dated("02.01.2006 09:00"),
		"month names": strings.NewReplacer("October", "Oktober", "December", "Dez.", "March", "März").Replace(dated("2. January 2006")),
		"XLSX":        rows.xlsx(false), "XLSX of 1904": rows.xlsx(true),
	}
}

func sameAsClean(t *testing.T, sample string, forms map[string]string) {
	r := app.Offline().Files
	want, err := values(t, r, apptest.Sample(t, sample))
	if err != nil || len(want) == 0 {
		t.Fatalf("%s: %v", sample, err)
	}
	for name, content := range forms {
		if got, err := values(t, r, []byte(content)); err != nil || !slices.EqualFunc(got, want, field.Values.Equal) {
			t.Errorf("%s, %s: %v\n got %v\nwant %v", sample, name, err, got, want)
		}
	}
}

func TestEveryTableAsPeopleSaveIt(t *testing.T) {
	for sample, unit := range map[string]string{"begleitscheine.csv": "kg", "foerderfaelle.csv": "€", "auszahlungen.csv": "EUR"} {
		reader := csv.NewReader(bytes.NewReader(apptest.Sample(t, sample)))
		reader.Comma = ';'
		rows, err := reader.ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		sameAsClean(t, sample, table(rows).forms(unit))
	}
}

func TestEveryXMLAsProgramsSaveIt(t *testing.T) {
	for _, sample := range []string{"ebsm-meldung.xml", "tdb-uebermittlung.xml"} {
		clean := string(apptest.Sample(t, sample))
		declared := func(name string) string { return strings.Replace(clean, "UTF-8", name, 1) + "<!-- Größe -->" }
		prefixed := regexp.MustCompile(`<(/?)([A-Za-z])`).ReplaceAllString(clean, "<${1}q:$2")
		sameAsClean(t, sample, map[string]string{
			"BOM": "\ufeff" + clean, "UTF-16": encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), declared("UTF-16")),
			"Latin-1": encode(charmap.ISO8859_1, declared("ISO-8859-1")), "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"),
			"UTF-16LE, no mark": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), declared("UTF-16")),
			"UTF-16BE, no mark": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), declared("UTF-16BE")),
			"prefixes":          strings.Replace(prefixed, " xmlns", ` xmlns:q="urn:q" xmlns`, 1),
		})
	}
}
