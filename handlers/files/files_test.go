package files_test

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

func upload(b *apptest.Browser, tenant, content string) *apptest.Page {
	return b.Get("/t/"+tenant+"/imports").Press("Hochladen und prüfen", nil, apptest.File{Field: "file", Name: "liste.csv", Content: []byte(content)})
}

func preview(b *apptest.Browser, tenant, content string) *apptest.Page {
	return upload(b, tenant, content).Until("Wartet auf Bestätigung")
}

func tally(fresh, changed, unchanged, faulty int) string {
	return fmt.Sprintf("%d Neu %d Geändert %d Unverändert %d Fehlerhaft", fresh, changed, unchanged, faulty)
}

// notes returns the sample with pairs of texts replaced.
func notes(t *testing.T, pairs ...string) string {
	return strings.NewReplacer(pairs...).Replace(string(apptest.Sample(t, "begleitscheine.csv")))
}

func workbook(t *testing.T, page *apptest.Page) *excelize.File {
	f, err := excelize.OpenReader(strings.NewReader(page.WantStatus(http.StatusOK).Body))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func saved(t *testing.T, f *excelize.File) string {
	var b bytes.Buffer
	if err := f.Write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestFromUploadToCorrection(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	page := preview(b, "waste", notes(t)).Want(tally(3, 0, 0, 0), "noch ist nichts gespeichert", "Sandbox: Das ist eine Übung")
	b.Get("/t/waste/notes").Want("noch nichts erfasst")
	page.Press("Übernehmen und senden", nil).Until("Angenommen 3").Lack("Import zurücknehmen")

	page = preview(b, "waste", notes(t, "1.240,5", "1.250,5")).Want(tally(0, 1, 2, 0), "Masse (kg)")
	page.Follow("Ansehen").Want("1.240,5", "1.250,5", "Nach dem Import")
	page.Press("Als Entwürfe übernehmen", apptest.Fill{"reason": "nachgewogen"}).Until("Entwurf 1").
		Want("Neue Einträge werden verworfen").Press("Ja, endgültig", nil).Until("nichts geblieben")

	page = preview(b, "waste", notes(t, "1.240,5", "1.250,5")).Press("Übernehmen und senden", apptest.Fill{"reason": "nachgewogen"})
	page.Until("Angenommen 3").Follow("901/26").Want("nachgewogen", "1.250,5")
	b.Get("/t/waste/notes").Want("Treffer: 3")
}

func TestColumnsAreMappedOnce(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	table := notes(t, "Masse (kg)", "Netto", "Bemerkung", "Interna")
	upload(b, "waste", table).Until("nicht erkannt").Want("Netto", "1.240,5").
		Press("Weiter zur Vorschau", apptest.Fill{"field.2": "waste.mass"}).Until(tally(3, 0, 0, 0))
	preview(b, "waste", table).Want(tally(3, 0, 0, 0)).Lack("ausgelassen").Follow("Spalten ändern").
		Press("Weiter zur Vorschau", apptest.Fill{"field.2": ""}).Until(tally(0, 0, 0, 3))

	upload(b, "waste", "x;y\n1;2").WantStatus(http.StatusUnprocessableEntity).Want("bekannten Spaltenüberschriften").
		Press("Hochladen und prüfen", apptest.Fill{"kind": "partners"}, apptest.File{Field: "file", Name: "p", Content: []byte("Kunden\nWer;Nr\nMuster AG;9008390999998")}).
		Until("nicht erkannt").Want("Muster AG")
}

func TestWhatIsAmbiguousIsAsked(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	preview(b, "waste", notes(t, "1.240,5", "1.240", "380,25", "380", "24.11.2026", "03/04/2026")).
		Want(tally(1, 0, 0, 2), "Was ist gemeint?", "Zelle C2", "(Tausender)", "1,2400", "03.04.2026 (Tag zuerst)", "04.03.2026 (Monat zuerst)").
		Press("So lesen", apptest.Fill{"notation.2": "comma", "notation.10": "month"}).Until(tally(3, 0, 0, 0)).Lack("Was ist gemeint?").
		Press("Als Entwürfe übernehmen", nil).Until("Entwurf 3").Follow("902/26").Want("04.03.2026")
	b.Get("/t/waste/notes").Want("1.240")
}

func TestFaultyRowsAreFixedInTheBrowser(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	page := preview(b, "waste", notes(t, "903;", "901;", "Schätzung;9008390167465", "Schätzung;9,00839E+12")).
		Want(tally(0, 0, 0, 3), "Zeile 4 hat dieselbe Nummer", "Zeile 2 hat dieselbe Nummer", "Zelle E3", "gekürzt")
	page.Follow("2 Zeilen").Want("Auswahl aufheben").Lack("902/26")
	page.Follow("Berichtigen").Press("Zeile prüfen und in die Vorschau übernehmen", apptest.Fill{"number.serial": "904"}).Want("nächste fehlerhafte", "9,00839E+12").
		Press("Zeile prüfen und in die Vorschau übernehmen", apptest.Fill{"sender.gln": "9008390167466"}).Want("Prüfziffer")
	page.Reload().Want(tally(2, 0, 0, 1)).Press("Übernehmen und senden", nil).Until("Angenommen 2").
		Follow("Berichtigen").Press("Zeile prüfen und in die Vorschau übernehmen", apptest.Fill{"sender.gln": "9008390167465"}).Want(tally(3, 0, 0, 0)).
		Press("Übernehmen und senden", nil).Until("Angenommen 3")
}

func TestFaultyRowsAreFixedInTheMarkedTable(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	f := workbook(t, preview(b, "waste", "Titel\n"+notes(t, "24.11.2026", "31.02.2026")).Follow("Tabelle mit markierten Fehlern"))
	sheet := f.GetSheetName(0)
	colour := func(cell string) []string {
		id, _ := f.GetCellStyle(sheet, cell)
		style, _ := f.GetStyle(id)
		return style.Fill.Color
	}
	if note, _ := f.GetCellValue(sheet, "A3"); !strings.HasPrefix(note, "Transportbeginn: Den Tag „31.02.2026“") || len(colour("L3")) == 0 || len(colour("L2")) > 0 {
		t.Errorf("the note is %q, and the cells are coloured %v and %v", note, colour("L3"), colour("L2"))
	}
	_ = f.SetCellStr(sheet, "L3", "24.11.2026")
	preview(b, "waste", saved(t, f)).Want(tally(3, 0, 0, 0))
}

func TestAnExportImportsAgainUnchanged(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	preview(p.Login(demo.Waste, account.Clerk), "waste", "Name;GLN\n-Zander;9008390999998").Press("Übernehmen", nil).Until("Übernommen")
	for _, tenant := range []string{demo.Waste, demo.Grants} {
		b := p.Login(tenant, account.Clerk)
		for _, d := range p.Imports.Kinds(p.As(tenant, account.Clerk).Tenant) {
			for format, language := range map[string]string{"xlsx": "de", "csv": "en"} {
				b.Header.Set("Accept-Language", language)
				export := b.Get("/t/" + tenant + "/tables/" + d.Name + "/" + format).WantStatus(http.StatusOK)
				b.Header.Del("Accept-Language")
				preview(b, tenant, export.Body).Want("0 Neu 0 Geändert", "Unverändert 0 Fehlerhaft").Lack("Geändert 0 Unverändert")
			}
		}
	}
}

func TestExportFollowsTheFilterAndKeepsTypes(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	preview(b, "waste", notes(t, "Behälter beschädigt", "=1+1")).Press("Als Entwürfe übernehmen", nil).Until("Entwurf 3")
	list := p.Login(demo.Waste, account.Reader).Get("/t/waste/notes?waste=11102-77").Lack("Importieren")
	if csv := list.Follow("CSV").Body; strings.Count(csv, "\n") != 2 || !strings.Contains(csv, ";'=1+1;") || !strings.Contains(csv, ";24.11.2026;") {
		t.Errorf("the CSV is %q", csv)
	}
	f := workbook(t, list.Follow("Export für Excel"))
	rows, _ := f.GetRows("Begleitscheine", excelize.Options{RawCellValue: true})
	for heading, want := range map[string]string{
		"Masse (kg)": "50 number", "Transportbeginn": "46350 number", "Übergeber": "9008390167465 text", "Bemerkung": "=1+1 text", "Bestimmungsart": "Schätzung text",
	} {
		column := slices.Index(rows[0], heading)
		cell, _ := excelize.CoordinatesToCellName(column+1, 2)
		stored, _ := f.GetCellType("Begleitscheine", cell)
		if got := rows[1][column] + map[excelize.CellType]string{excelize.CellTypeUnset: " number", excelize.CellTypeInlineString: " text"}[stored]; got != want || len(rows) != 2 {
			t.Errorf("%s is %s in %d rows, want %s", heading, got, len(rows), want)
		}
	}
}

func TestATemplateIsFilledFromItsListsAndImported(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	f := workbook(t, b.Get("/t/waste/imports").Follow("Vorlage für Begleitscheine"))
	rows, _ := f.GetRows("Begleitscheine")
	validations, _ := f.GetDataValidations("Begleitscheine")
	typed := map[string]any{
		"Masse (kg)": 1.234, "Übergeber": 9008390167465, "Übernehmer": demo.WasteGLN, "Transporteur": "9008390233214",
		"Absendeort: PLZ": 4840, "Empfangsort: PLZ": 4860, "Transportbeginn": 46350, "Empfang": 46350,
	}
	for i, heading := range rows[0] {
		cell, _ := excelize.CoordinatesToCellName(i+1, 2)
		if slices.Contains([]string{"Abfallart", "Bestimmungsart", "Transportart"}, heading) {
			first, _, _ := strings.Cut(strings.NewReplacer("Listen!", "", "$", "").Replace(validations[i].Formula1), ":")
			typed[heading], _ = f.GetCellValue("Listen", first)
		}
		_ = f.SetCellValue("Begleitscheine", cell, typed[heading])
	}
	if help, _ := f.GetCellValue("Erklärungen", "B3"); !strings.HasPrefix(help, "Pflicht.") {
		t.Errorf("the first explanation is %q", help)
	}
	preview(b, "waste", saved(t, f)).Want(tally(1, 0, 0, 0)).Lack("Blatt").Press("Übernehmen und senden", nil).Until("Angenommen 1")
	b.Get("/t/waste/notes").Want("1,234", "24.11.2026")
}

func TestPartners(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	const table = "Firma;GLN;Ort;Transporteur\nZander Probe AG;9008390999998;%s;x\n"
	preview(b, "waste", fmt.Sprintf(table, "Linz")).Press("Übernehmen", nil).Until("Übernommen")
	preview(b, "waste", fmt.Sprintf(table, "Wels")+"Zwirn KG;9008390999981;Steyr;nein").Want(tally(1, 1, 0, 0)).Press("Übernehmen", nil).Until("Import zurücknehmen")
	b.Get("/t/waste/partners?q=Z").Want("Wels", "Zwirn")
	b.Get("/t/waste/imports").Follow("liste.csv").Want("Neue Einträge werden verworfen").Press("Ja, endgültig", nil).Until("nichts geblieben")
	b.Get("/t/waste/partners?q=Zander").Want("Linz").Lack("Wels")
	b.Get("/t/waste/partners?q=Zwirn").Lack("Zwirn KG")
}

func TestASecondPersonReleasesAWholeImport(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	tenant := p.As(demo.Waste, account.Admin).Tenant
	tenant.FourEyes = true
	p.Must(p.DB.UpdateTenant(t.Context(), tenant))
	clerk := p.Login(demo.Waste, account.Clerk)
	page := preview(clerk, "waste", notes(t)).Press("Übernehmen und zur Freigabe vorlegen", nil).Until("Wartet auf Freigabe 3").Lack("Alle freigeben")
	clerk.Post(page.Path+"/confirm", map[string][]string{"mode": {"release"}}).Until("Wartet auf Freigabe 3")
	p.Login(demo.Waste, account.Admin).Get(page.Path).Press("Alle freigeben und senden", nil).Until("Angenommen 3")
}

func TestAnImportsDraftsBecomeAFileForUploadByHand(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	page := preview(b, "waste", notes(t)).Press("Als Entwürfe übernehmen", nil).Until("Entwurf 3")
	page.Press("XML für den Upload erstellen", nil).Want("Datei 1 (Einträge: 3)")
	page.Reload().Want("Wartet auf Upload 3").Lack("Import zurücknehmen")
}

func TestExpiredLoginKeepsAFormWithAFileAndAsksForTheFileAgain(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	form, file := b.Get("/t/waste/imports"), apptest.File{Field: "file", Name: "scheine.csv", Content: []byte(notes(t))}
	p.Advance(account.MaxSessionIdle + time.Minute)
	rescue := form.Press("Hochladen und prüfen", apptest.Fill{"kind": ebsm.KindName}, file).
		WantStatus(http.StatusUnauthorized).Want("„scheine.csv“ noch einmal")
	if kind := rescue.Value("kind"); kind != ebsm.KindName {
		t.Errorf("the page keeps the kind %q", kind)
	}
	b.Login(demo.Email(demo.Waste, account.Clerk), demo.Password)
	rescue.Press("Fortfahren", nil, file).Until("Vorschau")
}
