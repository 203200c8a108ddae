package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/soap"
)

func fileWith(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCheck(t *testing.T) {
	sample := string(apptest.Sample(t, "ebsm-meldung.xml"))
	_, bare, _ := strings.Cut(sample, "?>")
	note := sample[strings.Index(sample, "<SpecifiedConsignmentNote>"):strings.Index(sample, "</EBSConsignmentNoteNotification>")]
	for name, c := range map[string]struct {
		content string
		code    int
		want    string
	}{
		"sample":      {sample, 0, "records: 1, errors: 0"},
		"envelope":    {"<s:Envelope xmlns:s='urn:s'><s:Body>" + bare + "</s:Body></s:Envelope>", 0, "records: 1, errors: 0"},
		"check digit": {strings.Replace(sample, "9008390167465", "9008390167466", 1), 1, "error EBSM-gln: record 1, Sender:"},
		"unknown":     {strings.Replace(sample, "<LoadingLocation>", "<Colour>red</Colour><LoadingLocation>", 1), 1, "Line 7: the element Colour"},
		"twice":       {strings.Replace(sample, note, note+note, 1), 1, "EBSM-number-used: record 2"},
		"no note":     {strings.Replace(sample, note, "", 1), 1, "EBSM-empty: file"},
		"cut off":     {sample[:900], 2, "not well-formed"},
		"empty":       {"", 2, "it is empty"},
		"table":       {strings.Replace(string(apptest.Sample(t, "begleitscheine.csv")), "380,25", "viel", 1), 1, "record 3, Mass (kg): Cell C4: “viel”"},
		"partners":    {"Name;GLN\nMuster;9008390167466", 1, "partners: records: 1, errors: 1"},
		"code list":   {`<CodeList><SimpleCodeList><Row><Value ColumnRef="x"/></Row></SimpleCodeList></CodeList>`, 1, "CODELIST-column: record 1"},
		"other XML":   {"<html/>", 2, "known format"},
		"entities":    {`<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>` + bare, 2, "entities are not allowed"},
		"deep":        {strings.Repeat("<a>", 1_000_000), 2, "more than 64 levels"},
	} {
		code, stdout, stderr := portal(t, "check", fileWith(t, c.content))
		if code != c.code || !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("%s: exit %d, want %d with %q:\n%s%s", name, code, c.code, c.want, stdout, stderr)
		}
	}
}

func TestCheckRefusesAnOversizedFileUnread(t *testing.T) {
	path := fileWith(t, "<EBSConsignmentNoteNotification>")
	if err := os.Truncate(path, soap.MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	if code, _, stderr := portal(t, "check", path); code != 2 || !strings.Contains(stderr, "larger than 100 MB") {
		t.Errorf("exit %d: %s", code, stderr)
	}
}

func TestCheckAsJSON(t *testing.T) {
	t.Setenv("PORTAL_JSON", "true")
	_, stdout, _ := portal(t, "check", fileWith(t, strings.Replace(string(apptest.Sample(t, "ebsm-meldung.xml")), ">50<", ">0<", 1)))
	var result struct {
		Kind     string
		Records  int
		Findings []map[string]any
	}
	if err := json.Unmarshal([]byte(stdout), &result); err != nil || result.Kind != "ebsm" || result.Records != 1 {
		t.Fatalf("%s: %v", stdout, err)
	}
	first := result.Findings[0]
	if first["rule"] != "EBSM-mass" || first["severity"] != "error" || first["record"] != 1.0 || first["field"] != "waste.mass" || first["message"] == "" {
		t.Errorf("the first finding is %v", first)
	}
}

func TestCheckWithACodeListAndASchema(t *testing.T) {
	table := fileWith(t, strings.Replace(string(apptest.Sample(t, "begleitscheine.csv")), "Schiene", "Seilbahn", 1))
	list := filepath.Join(t.TempDir(), "2939_transportarten.csv")
	if err := os.WriteFile(list, []byte("GTIN;Bezeichnung\n9008390100059;Straße\n9008390103760;Seilbahn\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if code, _, _ := portal(t, "check", table); code != 1 {
		t.Errorf("without the list: exit %d", code)
	}
	if code, stdout, stderr := portal(t, "check", "--codelist", list, table); code != 0 {
		t.Errorf("with the list: exit %d: %s%s", code, stdout, stderr)
	}

	schema, err := os.ReadFile(apptest.Path("domain", "ebsm", "schema", "ebsm.xsd"))
	if err != nil {
		t.Fatal(err)
	}
	narrower := filepath.Join(t.TempDir(), "ebsm.xsd")
	if err := os.WriteFile(narrower, []byte(strings.ReplaceAll(string(schema), `"HandOverPartyRemark"`, `"Other"`)), 0o600); err != nil {
		t.Fatal(err)
	}
	if code, stdout, stderr := portal(t, "check", "--schema", narrower, apptest.Path("docs", "samples", "begleitscheine.csv")); code != 1 || !strings.Contains(stdout, "record 2, Remark") {
		t.Errorf("a schema without a remark: exit %d: %s%s", code, stdout, stderr)
	}
}
