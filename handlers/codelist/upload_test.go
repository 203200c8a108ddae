package codelist_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/ebsm"
)

const ownList = "GTIN;Schlüsselnummer;Name;Kurzname;Gültig bis\n" +
	"9008390019559;54102;Altöle <b>eigen</b>;Öl;\n9008390016602;35322;Bleiakkus eigen;Blei;\n9008399999029;99902;Früher eigen;Alt;2020-12-31\n"

func upload(b *apptest.Browser, list, name string, content []byte) *apptest.Page {
	return b.Get("/t/waste/codelists").Press("Hochladen", apptest.Fill{"list": list}, apptest.File{Field: "file", Name: name, Content: content})
}

func pick(b *apptest.Browser, path, text, received string) *apptest.Page {
	return b.Post("/t/waste/choices", url.Values{"_form": {ebsm.KindName}, "_field": {path}, path: {text}, "received": {received}})
}

func reference(t *testing.T, name string) []byte {
	content, err := os.ReadFile(apptest.Reference(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestUploadReplacesOnlyTheTenantsOwnCopy(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Admin)
	b.Get("/t/waste/codelists").Want("Startliste").Follow("Abfallarten").Want("nicht die amtliche Liste")
	page := upload(b, "", "liste.csv", []byte(ownList)).Want("Abfallarten", "Hochgeladen", "Altöle <b>eigen</b>").Lack("<b>")
	pick(b, "waste.type", "eigen", "").Want("54102 Altöle")
	other, err := p.Lists.List(t.Context(), p.As(demo.Hauler, account.Reader).Tenant.ID, codelist.WasteTypes)
	if p.Must(err); len(other.Partial("eigen", "2026-01-01")) > 0 || len(other.Entries) < 30 {
		t.Errorf("another tenant has %v", other.Entries)
	}

	page.Press("Zuordnung speichern", apptest.Fill{"code": "name"}).Want("13-stelligen GTINs").
		Press("Zuordnung speichern", apptest.Fill{"name": "kurzname"}).Want("ist gespeichert")
	upload(b, "", "neu.csv", []byte(strings.Replace(ownList, ";Öl;", ";Motoröl;", 1)))
	pick(b, "waste.type", "54102", "").Want("54102 Motoröl")

	page.Press("Ja, endgültig", nil).Want("Die geladene Liste ist entfernt")
	pick(b, "waste.type", "54102", "").Want("54102 Altöle")
}

func TestBadUploadLeavesTheOldList(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Admin)
	upload(b, codelist.WasteTypes, "a.csv", []byte(ownList))
	for want, content := range map[string]string{
		"keine Einträge":         "GTIN;Name\n",
		"Tabellenkalkulation":    "GTIN;Name\n9,00839E+12;Altöle\n",
		"Eintrag 2, GTIN":        "GTIN;Name\n9008390019559;a\n9008390019558;b\n",
		"Liste „Transportarten“": "GTIN;Name\n9008390100059;Straße\n",
		"keine Codeliste":        "<a/>",
	} {
		upload(b, codelist.WasteTypes, "a.csv", []byte(content)).WantStatus(http.StatusUnprocessableEntity).Want(want, "gilt weiter")
	}
	b.Get("/t/waste/codelists").Press("Hochladen", nil).Want("wählen Sie eine Datei")
	pick(b, "waste.type", "35322", "").Want("Bleiakkus eigen")
}

func TestSandboxNeverReplacesAnUpload(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	upload(p.Login(demo.Waste, account.Admin), "", "a.csv", []byte(ownList))
	p.after(24 * time.Hour)
	if p.settle(); !strings.Contains(p.oil(), "eigen") {
		t.Errorf("the list has %q", p.oil())
	}
}

func TestPickerOffersWhatIsValidAndMostUsedFirst(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Admin)
	upload(b, "", "a.csv", []byte(ownList))
	story := p.Tell(demo.Waste, account.Clerk)
	story.Enter(ebsm.KindName, map[string]string{"waste.type": "35322"})
	if text := pick(b, "waste.type", "eigen", "").Lack("Früher").Text(); !strings.HasPrefix(text, "35322") {
		t.Errorf("the picker offers %s", text)
	}
	pick(b, "waste.type", "eigen", "31.12.2020").Want("99902 Früher")
}

func TestRealListsAreUnderstood(t *testing.T) {
	t.Parallel()
	files := map[string]string{
		"5174_abfallarten.csv": "Abfallarten Geladene Liste entfernen", "behandlungsverfahren.csv": "Behandlungsverfahren Geladene Liste entfernen",
		"2939_transportarten.csv": "Transportarten Geladene Liste", "7299_quantifizierungsarten.csv": "Bestimmungsarten Geladene Liste", "7835_kontaminationsgruppen.csv": "gruppen Geladene Liste",
	}
	apptest.Reference(t, "edm-codelists")
	b := apptest.New(t).Login(demo.Waste, account.Admin)
	for name, want := range files {
		upload(b, "", name, reference(t, "edm-codelists/"+name)).Want(want)
	}
	b.Get("/t/waste/codelists/waste-types").Want("Einträge: 1.598").Follow("Nächste Seite").Lack("9008390010020")
	b.Get("/t/waste/codelists/waste-types?q=spelzen+kontaminiert").Want("Einträge: 1 ", "9008390010051")
	pick(b, "waste.type", "11102", "").Want("11102 überlagerte Lebensmittel nicht gefährlich 11102-77 überlagerte Lebensmittel, gefährlich kontaminiert gefährlich")
	pick(b, "waste.type", "ueberlagerte kontaminiert", "").Want("11102-77")
	pick(b, "treatment", "R3_02", "").Want("R3_02 Recycling", "Aufteilen von Stoffströmen")
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", apptest.Fill{
		"waste.type": "11103-77", "waste.mass": "5", "sender.gln": "9008390167465", "loading.postcode": "4840",
		"carriers.1.gln": "9008390233214", "start": "1.3.2020", "received": "1.3.2020", "treatment": "R13",
	}).Want("prüfen", "Spelze", "Bestimmungsart Messung").Lack("hinterlegten Liste", "nicht gefährlich")
}

func TestEveryGenericodeSampleIsRead(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob(apptest.Reference(t, "genericode/samples") + "/*.gc")
	if len(paths) == 0 {
		t.Fatal("there are no samples")
	}
	b := apptest.New(t).Login(demo.Waste, account.Admin)
	for _, path := range paths {
		content := reference(t, "genericode/samples/"+filepath.Base(path))
		table, err := codelist.Read(content)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if want := strings.Count(string(content), "</Row>"); len(table.Rows) != want || len(table.Check()) > 0 {
			t.Errorf("%s: %d of %d rows, and %v", path, len(table.Rows), want, table.Check())
		}
		upload(b, "", filepath.Base(path), content).Want("Die Liste ist geladen", table.Rows[len(table.Rows)-1][0])
	}
}
