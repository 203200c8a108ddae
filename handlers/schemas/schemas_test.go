package schemas_test

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

const (
	page   = "/t/waste/schemas/edm"
	upload = "Hochladen und prüfen"
	save   = "Speichern und neu prüfen"
)

// variant returns the reconstruction of the notes' schema as an archive, in a namespace and with some texts replaced.
func variant(p *apptest.Portal, space string, replace ...string) apptest.File {
	files, err := p.Contracts.Files(ebsm.Service)
	p.Must(err)
	replace = append(replace, "<xs:schema ", fmt.Sprintf(`<xs:schema targetNamespace=%[1]q xmlns=%[1]q elementFormDefault="qualified" `, space))
	for name, content := range files {
		files[name] = []byte(strings.NewReplacer(replace...).Replace(string(content)))
	}
	return apptest.File{Field: "files", Name: "paket.zip", Content: files.Zip()}
}

func enter(s *demo.Story, remark string) report.Record {
	texts := demo.Note(1, s.Day(-1))
	texts["remark"] = remark
	return s.Enter(ebsm.KindName, texts)
}

// sent returns the body of the latest message about a record.
func sent(t *testing.T, p *apptest.Portal, r report.Record) string {
	t.Helper()
	var messages []report.Message
	p.Eventually("a message is made", func() bool {
		var err error
		messages, err = p.DB.Messages(t.Context(), r.Tenant, report.MessageQuery{Record: r.ID})
		p.Must(err)
		return len(messages) > 0
	})
	body, err := p.DB.MessageBody(t.Context(), r.Tenant, messages[0].ID)
	p.Must(err)
	return string(body)
}

func TestMessagesFollowTheVersionInUse(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, s := p.Login(demo.Waste, account.Admin), p.Tell(demo.Waste, account.Clerk)
	follows := func(want string) {
		t.Helper()
		r := s.Send(enter(s, ""))[0]
		root, err := soap.Parse([]byte(sent(t, p, r)))
		if p.Must(err); root.Space != want || r.State != report.Accepted {
			t.Errorf("the note is %s in the namespace %q, want %q", r.State, root.Space, want)
		}
	}
	b.Get("/t/waste").Follow("Schemapakete").Want("Rekonstruktion").Lack("xmllint")
	b.Get(page).Press(upload, nil, variant(p, "urn:one")).Want("Version 1 gilt ab sofort", "Namensraum urn:one.", "Die Muster sind gültig", "vermutet, weil das Paket keine WSDL")
	follows("urn:one")
	for range 2 { // a repeated upload is no new version
		b.Get(page).Press(upload, nil, variant(p, "urn:two")).Want("Version 2 gilt ab sofort")
	}
	follows("urn:two")

	other, err := p.Contracts.For(t.Context(), p.As(demo.Hauler, account.Admin).Tenant.ID, ebsm.Service)
	if p.Must(err); other.Official() {
		t.Error("another tenant follows the package")
	}
	// A second process has read version 2, and learns of the change from the database alone.
	second := soap.NewContracts()
	second.Store = p.DB
	second.Register(ebsm.Spec())
	spaceInSecond := func() string {
		contract, err := second.For(t.Context(), s.By.Tenant.ID, ebsm.Service)
		p.Must(err)
		fit, err := contract.Fit(t.Context())
		p.Must(err)
		return fit.Messages[0].Request.Space
	}
	before := spaceInSecond()
	b.Get(page).Press("Version 1 verwenden", nil).Want("Version 1 gilt ab sofort")
	if after := spaceInSecond(); before != "urn:two" || after != "urn:one" {
		t.Errorf("the second process went from %s to %s", before, after)
	}
	follows("urn:one")
	b.Get(page).Press("Rekonstruktion verwenden", nil).Want("gilt die Rekonstruktion")
	follows("")

	b.Post(page+"/use", url.Values{"version": {"9"}}).WantStatus(http.StatusNotFound)
	b.Post(page+"/use", nil).WantStatus(http.StatusNotFound)
	p.Login(demo.Grants, account.Admin).Get("/t/grants/schemas/edm/1/package.zip").WantStatus(http.StatusNotFound)
}

func TestFitReportAndItsChoices(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, s := p.Login(demo.Waste, account.Admin), p.Tell(demo.Waste, account.Clerk)
	const notifier, remark = `<xs:element name="NotifierPartyID"`, "name:WasteTransportMaterialMovement/HandOverPartyRemark"
	file := variant(p, "urn:one", `"HandOverPartyRemark"`, `"Remark"`, notifier, `<xs:element name="Release" type="xs:int"/>`+notifier)
	fit := b.Get(page).Press(upload, nil, file).Want("als Version 1 gespeichert", "noch nicht verwendet", "HandOverPartyRemark", "Bemerkung", "Release")
	if r := s.Send(enter(s, "vorher"))[0]; r.State != report.Accepted {
		t.Errorf("the upload alone made a note %s", r.State)
	}

	const release = "value:EBSConsignmentNoteNotification/Release"
	fit = fit.Press(save, apptest.Fill{release: "drei"}).Want("'drei' is not a valid value")
	stale := fit
	fit.Press(save, apptest.Fill{release: "3"}).Lack("not a valid value").Press("Trotzdem verwenden", nil).Want("Version 1 gilt")
	if conflict := stale.Press(save, apptest.Fill{release: "4"}).WantStatus(http.StatusConflict).Want("inzwischen geändert"); conflict.Value(release) != "4" {
		t.Error("what was typed is lost")
	}

	records := s.Send(enter(s, "ohne Platz"), enter(s, ""))
	if stopped := records[0]; stopped.State != report.Rejected || len(stopped.Remarks.At("remark")) != 1 || !strings.Contains(sent(t, p, records[1]), "<Release>3<") {
		t.Errorf("the note with a remark is %s with %v", stopped.State, stopped.Remarks)
	}
	b.Get(fmt.Sprint("/t/waste/notes/", records[0].ID)).Want("hat das Schema keinen Platz")

	b.Get(page+"/1").Press(save, apptest.Fill{remark: "Remark"}).Want("Alle Musternachrichten passen")
	r := enter(s, "mit Platz")
	if s.Submit(r); !strings.Contains(sent(t, p, r), "<Remark>mit Platz</Remark>") {
		t.Errorf("the choice is not followed:\n%s", sent(t, p, r))
	}
	if r = s.Await(r, func(r report.Record) bool { return !r.State.UnderWay() }); r.Remarks.Has("EBSM-schema-place") {
		t.Errorf("the note has %v", r.Remarks)
	}

	exported := b.Get(page + "/1").Follow("Zuordnungen exportieren").Body
	importing := func(content string) *apptest.Page {
		return b.Get(page+"/1").Press("Zuordnungen importieren", nil, apptest.File{Field: "choices", Name: "c.json", Content: []byte(content)})
	}
	importing(`{"service": "edm"}`).Want("importiert", "Nicht alles passt")
	importing(`{"service": "tdb"}`).Want("gehören zum Dienst „tdb“")
	importing(`Hallo`).Want("keine Datei mit Zuordnungen")
	importing(exported).Want("importiert", "Alle Musternachrichten passen")

	// The next version starts from the choices in use, and a downloaded package brings its own.
	b.Get(page).Press(upload, nil, variant(p, "urn:two", `"HandOverPartyRemark"`, `"Remark"`)).Want("Version 2 gilt ab sofort", "Ohne Wirkung")
	b.Get(page).Press("Rekonstruktion verwenden", nil)
	file.Content = []byte(b.Get(page + "/1/package.zip").Body)
	b.Get(page).Press(upload, nil, file).Want("Version 3 gilt ab sofort")
}

func TestViolationStandsAtRecordAndField(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, s := p.Login(demo.Waste, account.Admin), p.Tell(demo.Waste, account.Clerk)
	b.Get(page).Press(upload, nil, variant(p, "urn:one", `maxLength value="1024"`, `maxLength value="12"`)).Want("gilt ab sofort")
	records := s.Send(enter(s, "kurz"), enter(s, "länger als zwölf Zeichen"))
	if found := records[1].Remarks.At("remark"); records[0].State != report.Accepted || records[1].State != report.Rejected || len(found) != 1 {
		t.Fatalf("the notes are %s and %s, with %v", records[0].State, records[1].State, records[1].Remarks)
	}
	b.Get(fmt.Sprint("/t/waste/notes/", records[1].ID)).Want("Das offizielle Schema lässt diese Angabe nicht zu", "maximum length of '12'")
}

func TestSchemaThatTakesOneRecordAtATime(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	const notes = `type="ConsignmentNote" maxOccurs=`
	p.Login(demo.Waste, account.Admin).Get(page).Press(upload, nil, variant(p, "urn:one", notes+`"unbounded"`, notes+`"1"`)).Want("gilt ab sofort")
	s := p.Tell(demo.Waste, account.Clerk)
	for _, r := range s.Send(enter(s, ""), enter(s, ""), enter(s, "")) {
		if r.State != report.Accepted || strings.Count(sent(t, p, r), "<SpecifiedConsignmentNote>") != 1 {
			t.Errorf("%s is %s with %v", r.Title, r.State, r.Remarks)
		}
	}
}

// connect changes the connection. Whatever its environment, it leads to the sandbox.
func connect(t *testing.T, p *apptest.Portal, changes map[string]string) {
	by, route := p.As(demo.Waste, account.Admin), connection.Route{Service: ebsm.Service}
	link, err := p.Connections.Open(t.Context(), by.Tenant.ID, route)
	p.Must(err)
	link.Values.Set("url", link.Endpoint)
	for path, value := range changes {
		link.Values.Set(path, value)
	}
	p.Must(p.Connections.Save(t.Context(), by, route, link.Values, true))
}

func TestProductionWaitsForAPackageOrAnAcknowledgement(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, s := p.Login(demo.Waste, account.Admin), p.Tell(demo.Waste, account.Clerk)
	held := func() report.Record {
		r := enter(s, "")
		s.Submit(r)
		b.Get(fmt.Sprint("/t/waste/notes/", r.ID)).Until("fehlt das offizielle Schemapaket")
		return r
	}
	accepted := func(r report.Record) bool { return r.State == report.Accepted }
	b.Get(page).Lack("Ohne Paket senden")
	connect(t, p, map[string]string{"environment": "production"})

	first := held()
	b.Get(page).Want("Versand angehalten", "Frist weiterläuft").Press("Ohne Paket senden", nil).Want("Bitte setzen Sie das Häkchen", "Versand angehalten")
	if logins := apptest.Held[int](p, "edm-logins"); len(logins) > 0 {
		t.Errorf("the service was called: %v", logins)
	}
	b.Get("/t/waste/connections/edm").Press("Ohne Paket senden", apptest.Fill{"acknowledged": "true"}).Want("hat das Risiko am").Lack("Versand angehalten")
	s.Await(first, accepted)

	b.Get(page).Press(upload, nil, variant(p, "urn:one"))
	b.Get(page).Lack("Risiko").Press("Rekonstruktion verwenden", nil).Want("Versand angehalten")
	second := held()
	b.Get(page).Press("Version 1 verwenden", nil)
	if s.Await(second, accepted); !strings.Contains(sent(t, p, second), "urn:one") {
		t.Error("the note that waited does not follow the package")
	}
}

func TestUnsentMessageIsPackedAnewForANewPackage(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, s := p.Login(demo.Waste, account.Admin), p.Tell(demo.Waste, account.Clerk)
	connect(t, p, map[string]string{"password": "veraltet"})
	r := enter(s, "")
	s.Submit(r)
	b.Get("/t/waste/connections").Until("Angehalten")
	b.Get(page).Press(upload, nil, variant(p, "urn:one"))
	connect(t, p, map[string]string{"password": demo.EDMPassword})
	if s.Await(r, func(r report.Record) bool { return r.State == report.Accepted }); !strings.Contains(sent(t, p, r), "urn:one") {
		t.Error("the note left as it was packed before the upload")
	}
}

func TestRefusedUploads(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Admin)
	try := func(name string, content []byte) *apptest.Page {
		return b.Get(page).Press(upload, nil, apptest.File{Field: "files", Name: name, Content: content})
	}
	b.Get(page).Press(upload, nil).WantStatus(http.StatusUnprocessableEntity).Want("Bitte wählen Sie eine Datei")
	try("a.xsd", []byte("<a>\n<b></a>")).WantStatus(http.StatusUnprocessableEntity).Want("a.xsd ist nicht lesbar. Zeile 2")
	try("p.zip", xsd.Files{"liesmich.txt": nil}.Zip()).Want("keine XSD- oder WSDL-Datei")
	try("p.zip", xsd.Files{"a.xsd": bytes.Repeat([]byte(" "), xsd.MaxBytes+1)}.Zip()).WantStatus(http.StatusRequestEntityTooLarge).Want("10 MB")
	b.Get(page).Lack("Version 1")
	b.Get("/t/waste/schemas/aval").WantStatus(http.StatusNotFound)

	try("fremd.xsd", []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="typen.xsd"/><element name="Anderes"/></schema>`)).
		Want("kein Gegenstück zu StoreEBSConsignment", "verweist auf typen.xsd", "noch nicht verwendet")
	try("eigenes.zip", []byte(b.Get(page).Follow("edm-reconstruction.zip").Body)).Want("Alle Musternachrichten passen")
}

func TestPageSaysHowToGetXmllint(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	p := apptest.New(t)
	p.Login(demo.Waste, account.Admin).Get(page).Want("xmllint ist nicht installiert").
		Press(upload, nil, variant(p, "urn:one")).Want("apt install libxml2-utils", "Nicht geprüft").Lack("sind gültig")
}

func TestRealSZRPackageFits(t *testing.T) {
	t.Parallel()
	var files []apptest.File
	for _, name := range []string{"SZR.wsdl", "pvp1.xsd"} {
		content, err := os.ReadFile(apptest.Reference(t, "szr/"+name))
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, apptest.File{Field: "files", Name: name, Content: content})
	}
	apptest.New(t).Login(demo.Grants, account.Admin).Get("/t/grants/schemas/szr").Press(upload, nil, files...).
		Want("Alles passt", "GetBPK (erkannt)", "urn:SZRServices", "Die Muster sind gültig", "SZ2Services-T/services/SZR").Lack("nicht befolgen kann", "vermutet")
}
