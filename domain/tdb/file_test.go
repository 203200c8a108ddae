package tdb_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
	"meldeportal/domain/tdb"
)

const sampleFile = `<UebermittlungFoerderfallLeistungsdaten xmlns="http://transparenzportal.gv.at/foerderfallLeistungsdaten">
<Header><OkzUeb>XFN-261480f</OkzUeb><NameUeb>Stelle</NameUeb><UebermittlungsId>104</UebermittlungsId>
<TsErstellung>2019-05-22T09:00:00</TsErstellung><Test>false</Test></Header>
<FoerderfallLeistungsdaten Aktion="E" AufruferReferenz="1"><Foerderfall>
<FoerderfallId>FF5</FoerderfallId><LeistungsangebotID>1006071</LeistungsangebotID><Foerdergegenstand>F0024Q0001</Foerdergegenstand>
<Status><Datum>2019-05-22</Datum><Status>gewaehrt</Status><Betrag>1583.45</Betrag></Status>
<Foerdergeber><OkzLst>XFN-261480f</OkzLst><NameLst>Stelle</NameLst></Foerdergeber>
<Foerdernehmer><FoerdernehmerNichtNatPers><IdentifikationTyp>XZVR</IdentifikationTyp><IdentifikationValue>1234567890</IdentifikationValue>
<Unternehmensname>Verein</Unternehmensname></FoerdernehmerNichtNatPers></Foerdernehmer>
<Kontaktinfo><Kontakt>Infostelle</Kontakt></Kontaktinfo></Foerderfall></FoerderfallLeistungsdaten>
<FoerderfallLeistungsdaten Aktion="E" AufruferReferenz="2"><Leistungsdaten>
<FoerderfallId>FF5</FoerderfallId><LeistungsdatenId>L1</LeistungsdatenId><Leistungsbezeichnung>Rate</Leistungsbezeichnung><Betrag>-1.5</Betrag>
<MonatVon>2019-01</MonatVon><MonatBis>2019-05</MonatBis><DatumAuszahlung>2019-05-22</DatumAuszahlung></Leistungsdaten></FoerderfallLeistungsdaten>
<FoerderfallLeistungsdaten Aktion="L" AufruferReferenz="3"><Foerderfall><FoerderfallId>FF4</FoerderfallId></Foerderfall></FoerderfallLeistungsdaten>
</UebermittlungFoerderfallLeistungsdaten>`

// filePairs are files that break a rule which only XML can break, and files that just keep it.
func filePairs() map[string][2]string {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sampleFile) }
	return map[string][2]string{
		"3":               {edit("2019-05-22T09", "2919-05-22T09"), edit("T09:00:00", "T09:00:00.638+01:00")},
		"22":              {edit("MonatVon", "TagVon", "MonatBis", "TagBis"), edit("Monat", "Jahr", ">2019-01<", ">2019<", ">2019-05<", ">2019<")},
		"32":              {edit("Infostelle", ""), edit("<Kontakt>Infostelle</Kontakt>", "<KontaktTel>1</KontaktTel>")},
		"35":              {edit("gewaehrt", "gewährt"), edit("gewaehrt", "zurueckgefordert")},
		"42":              {edit("gewaehrt", "beantragt"), edit("gewaehrt", "abgerechnet")},
		"62":              {edit("</Kontaktinfo>", "</Kontaktinfo><ArfFoerderfallFields/>"), sampleFile},
		"structure":       {edit(`Referenz="2"`, `Referenz="1"`), edit(`Referenz="2"`, `Referenz="7"`)},
		"unknown-element": {edit("</Kontaktinfo>", "</Kontaktinfo><Notiz>x</Notiz>"), edit("</Kontaktinfo>", "</Kontaktinfo><!-- x -->")},
	}
}

// readFile returns a file's entries with their values, and the findings about the whole.
func readFile(t *testing.T, a *app.App, content []byte) (entries []report.Entry, values []field.Values, whole rule.Findings) {
	t.Helper()
	format, r := tdb.Format(a.Clock), soap.NewReader(bytes.NewReader(content))
	root, err := r.Next()
	if err == nil {
		whole, err = format.Read(r, root, func(e report.Entry) error {
			kind, _ := a.Reports.Kind(e.Kind)
			v, err := field.Parser{Schema: kind.Describe().Schema, Sources: a.Sources, Notation: field.Machine()}.Parse(t.Context(), e.Texts)
			entries, values = append(entries, e), append(values, v)
			return err
		})
	}
	if err != nil && !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return entries, values, whole
}

// checkFile returns all findings in a file, without a database.
func checkFile(t *testing.T, content string) rule.Findings {
	t.Helper()
	a := app.Offline()
	entries, values, all := readFile(t, a, []byte(content))
	for i, e := range entries {
		kind, _ := a.Reports.Kind(e.Kind)
		found, err := kind.Check(t.Context(), report.Subject{Values: values[i], Deletion: e.Deletion, Today: a.Clock.Today()})
		if err != nil {
			t.Fatal(err)
		}
		all = slices.Concat(all, e.Findings, found)
	}
	return all
}

func TestTheSampleHasNoFindings(t *testing.T) {
	t.Parallel()
	if found := checkFile(t, string(apptest.Sample(t, "tdb-uebermittlung.xml"))); len(found) > 0 {
		t.Error(found)
	}
}

// The samples use every field, so this shows that all of them are written validly and read back.
func TestSamplesFitTheSchemaAndSurviveAFile(t *testing.T) {
	t.Parallel()
	a := app.Offline()
	contract, err := a.Contracts.For(t.Context(), 0, tdb.Service)
	if err != nil {
		t.Fatal(err)
	}
	var file []byte
	for _, op := range tdb.Spec().Operations {
		for _, sample := range op.Samples() {
			body, err := contract.Bind(t.Context(), sample)
			if err != nil {
				t.Fatal(op.Request, err)
			}
			if problem := apptest.Validate(t, "schema/tdb.xsd", body); problem != "" {
				t.Error(problem)
			}
			if op.Name == "" {
				file = body
			}
		}
	}
	entries, values, _ := readFile(t, a, file)
	read := map[string]bool{}
	batch := report.Batch{}
	for i, e := range entries {
		if len(e.Findings) > 0 {
			t.Errorf("record %d: %v", i+1, e.Findings)
		}
		for path := range values[i] {
			_, _, pattern := field.SplitRow(path)
			read[e.Kind+" "+pattern] = true
		}
		item := report.Item{Record: report.Record{Kind: e.Kind}, Revision: report.Revision{Values: values[i]}}
		if !e.Deletion {
			batch.Items = append(batch.Items, item)
		}
	}
	local := []string{"kind", "postcode", "city", "street", "number", "foundAs", "account"}
	for _, name := range []string{tdb.CaseKind, tdb.PaymentKind} {
		kind, _ := a.Reports.Kind(name)
		for _, s := range kind.Describe().Schema.Sections {
			for _, f := range s.Fields {
				stays := slices.Contains(local, f.Path[strings.LastIndex(f.Path, ".")+1:]) || name == tdb.PaymentKind && f.Personal && !strings.Contains(f.Path, "vbpk")
				if read[name+" "+f.Path] == stays {
					t.Errorf("%s %s: read back %t, stays in the portal %t", name, f.Path, read[name+" "+f.Path], stays)
				}
			}
		}
	}
	parcels, err := a.TDB.Pack(t.Context(), batch)
	if err != nil || len(parcels) != 1 {
		t.Fatal(len(parcels), err)
	}
	_, again, _ := readFile(t, a, parcels[0].Body)
	for i, item := range parcels[0].Items {
		if !again[i].Equal(item.Revision.Values) {
			t.Errorf("record %d became %v, from %v", i+1, again[i], item.Revision.Values)
		}
	}
}
