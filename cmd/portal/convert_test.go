package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
)

func TestEverySampleConvertsToAFileThatPassesTheCheck(t *testing.T) {
	for name, want := range map[string]string{
		"begleitscheine.csv": "ebsm: records: 3", "ebsm-meldung.xml": "ebsm: records: 1",
		"foerderfaelle.csv": "tdb: records: 3", "auszahlungen.csv": "tdb: records: 3", "tdb-uebermittlung.xml": "tdb: records: 1",
	} {
		code, xml, stderr := portal(t, "convert", apptest.Path("docs", "samples", name))
		if code != 0 {
			t.Fatalf("%s: exit %d: %s", name, code, stderr)
		}
		if code, stdout, stderr := portal(t, "check", fileWith(t, xml)); code != 0 || !strings.Contains(stdout, want) {
			t.Errorf("%s, converted: exit %d: %s%s", name, code, stdout, stderr)
		}
		if want := map[string]string{"begleitscheine.csv": ">1240.5<", "auszahlungen.csv": "OkzUeb>XFN-000000a<"}[name]; !strings.Contains(xml, want) {
			t.Errorf("%s lacks %s:\n%s", name, want, xml)
		}
	}
}

func TestConvertWritesAllPackagesOrNone(t *testing.T) {
	heading, rest, _ := strings.Cut(string(apptest.Sample(t, "auszahlungen.csv")), "\n")
	row, _, _ := strings.Cut(rest, "\n")
	var table strings.Builder
	table.WriteString(heading)
	for i := range 2001 {
		table.WriteString("\n" + strings.Replace(row, "AZ-2026-001", fmt.Sprint("AZ-", i), 1))
	}
	good, out := fileWith(t, table.String()), filepath.Join(t.TempDir(), "out")
	if code, stdout, stderr := portal(t, "convert", good); code != 2 || stdout != "" || !strings.Contains(stderr, "--out") {
		t.Errorf("without a folder: exit %d: %.200s%s", code, stdout, stderr)
	}
	code, stdout, _ := portal(t, "convert", "--out", out, fileWith(t, heading+"\n"+strings.Replace(row, "6.250,00", "6.250,001", 1)))
	if written, _ := os.ReadDir(out); code != 1 || stdout != "" || len(written) > 0 {
		t.Errorf("with an error: exit %d, and it wrote %q and %v", code, stdout, written)
	}
	code, stdout, _ = portal(t, "convert", "--out", out, good)
	if written, _ := os.ReadDir(out); code != 0 || len(written) != 2 || !strings.Contains(stdout, "file-002.xml") {
		t.Errorf("exit %d, and it wrote %q and %v", code, stdout, written)
	}
}

func TestConvertOverwritesNoPackage(t *testing.T) {
	args := []string{"convert", "--out", t.TempDir(), apptest.Path("docs", "samples", "auszahlungen.csv")}
	expect(t, 0, "auszahlungen-001.xml", args...)
	expect(t, 2, "exists already", args...)
}
