package ebsm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/pdf"
	"meldeportal/domain/report"
)

// The heights of a box, in millimetres: one line by hand, and a signature.
const (
	lineHeight      = 11
	signatureHeight = 19
)

// Print returns notes as a PDF, each from a new page. What a note lacks is left
// blank, so a draft serves as the form that travels with the waste. The layout
// is our own, with the fields of the Abfallnachweisverordnung 2012.
func Print(t account.Tenant, notes []report.Record, lang i18n.Lang, now time.Time) ([]byte, error) {
	footer := i18n.T("%s · erstellt am %s · eigene Gestaltung, kein amtlicher Vordruck", "%s · made on %s · own layout, not an official form")
	d := pdf.New(i18n.T("Begleitschein", "Consignment note").In(lang), footer.With(t.Name, civil.Moment(now)).In(lang), now)
	for i, note := range notes {
		if i > 0 {
			d.NewPage()
		}
		page{d, t, note.Values(), lang}.print(note)
	}
	return d.Bytes()
}

type page struct {
	*pdf.Document
	tenant account.Tenant
	v      field.Values
	lang   i18n.Lang
}

func (p page) t(de, en string, args ...any) string { return i18n.T(de, en).With(args...).In(p.lang) }

// show leaves out what could not be read, so that it is written in by hand.
func (p page) show(path string) string {
	f, _ := noteSchema().Field(path)
	if p.v.Get(path) == "" {
		return ""
	}
	return f.Show(p.v[path], p.lang)
}

func (p page) print(note report.Record) {
	p.Title(p.t("Begleitschein für gefährlichen Abfall und POP-Abfall", "Begleitschein: note for hazardous and POP waste"))
	p.Note(p.t("Nach der Abfallnachweisverordnung 2012. Fassung %d, Stand im Portal: %s.",
		"Under the Abfallnachweisverordnung 2012. Revision %d, state in the portal: %s.", note.Latest.Number, note.State.Label()))
	if note.State == report.Cancelled {
		p.Title(p.t("STORNIERT", "CANCELLED"))
	}
	own := Number{}
	if p.v.Has("number.serial") {
		own = NumberOf(p.v)
	}
	p.Boxes(lineHeight,
		pdf.Box{Label: p.t("Nummer des Übergebers", "Sender's number"), Value: withGLN(senderNumber(p.v))},
		pdf.Box{Label: p.t("Nummer des Übernehmers", "Receiver's number"), Value: withGLN(own)})

	p.Heading(p.t("Abfall", "Waste"))
	p.waste(p.t("Schlüsselnummer, Bezeichnung und Spezifizierung", "Key number, name and specification"), "waste")
	p.waste(p.t("Korrektur 1", "Correction 1"), "corrected")
	p.waste(p.t("Korrektur 2", "Correction 2"), "")

	p.Heading(p.t("Übergeber", "Sender"))
	p.party("sender", p.t("Bestätigung des Übergebers", "Sender's confirmation"))
	p.place("loading", p.t("Absendeort", "Place of dispatch"), pdf.Box{Label: p.t("Transportbeginn", "Start of transport"), Value: p.show("start"), Share: 2})

	for row := range max(1, p.v.Rows("carriers")) {
		role := field.Row("carriers.*", row+1)
		p.Heading(p.numbered(p.t("Transporteur", "Carrier"), row, "carriers"))
		p.party(role, p.t("Bestätigung des Transporteurs", "Carrier's confirmation"))
		p.Boxes(lineHeight, pdf.Box{Label: p.t("Transportart", "Mode of transport"), Value: p.show(role + ".mode"), Share: 4},
			pdf.Box{Label: p.t("Kennzeichen", "Vehicle"), Value: p.show(role + ".vehicle"), Share: 2})
	}
	for row := range p.v.Rows("intermediates") {
		p.Heading(p.numbered(p.t("Sammler im Streckengeschäft", "Collector in the drop shipment"), row, "intermediates"))
		p.party(field.Row("intermediates.*", row+1), p.t("Bestätigung des Sammlers", "Collector's confirmation"))
	}

	p.Heading(p.t("Übernehmer", "Receiver"))
	p.party("receiver", p.t("Bestätigung des Übernehmers", "Receiver's confirmation"))
	p.place("unloading", p.t("Empfangsort", "Place of receipt"), pdf.Box{Label: p.t("Datum des Empfangs", "Date of receipt"), Value: p.show("received"), Share: 2})
	p.Boxes(lineHeight, pdf.Box{Label: p.t("Vorgesehenes Behandlungsverfahren", "Intended treatment operation"), Value: p.show("treatment")})

	p.Heading(p.t("Bemerkungen", "Remarks"))
	p.Boxes(lineHeight+3, pdf.Box{Value: p.remarks()})
}

func (p page) numbered(title string, row int, list string) string {
	if p.v.Rows(list) > 1 {
		return fmt.Sprint(title, " ", row+1)
	}
	return title
}

func withGLN(n Number) string {
	if n.Key() == "" {
		return ""
	}
	return n.String() + "   GLN " + n.GLN
}

func (p page) waste(label, path string) {
	lines := []string{p.show(path + ".type")}
	for _, row := range rowsOf(p.v, path+".contamination") {
		lines = append(lines, p.t("Kontamination: %s", "Contamination: %s", p.show(row+".group")))
	}
	p.Boxes(lineHeight, pdf.Box{Label: label, Value: strings.Join(lines, "\n"), Share: 4},
		pdf.Box{Label: p.t("Masse in kg", "Mass in kg"), Value: p.show(path + ".mass")},
		pdf.Box{Label: p.t("Bestimmungsart", "Found by"), Value: p.show(path + ".method")})
}

func (p page) party(role, confirmation string) {
	gln, name := p.v.Get(role+".gln"), PartyName(p.v, role)
	if name == gln {
		if name = ""; gln != "" && gln == p.tenant.Settings.Get("ebsm.gln") {
			name = p.tenant.Name
		}
	}
	p.Boxes(signatureHeight,
		pdf.Box{Label: p.t("Name und Anschrift", "Name and address"), Value: joined("\n", name, directory.Address(p.v, role+".")), Share: 2.9},
		pdf.Box{Label: p.t("Identifikation (GLN)", "Identification (GLN)"), Value: gln, Share: 1.1},
		pdf.Box{Label: confirmation + p.t(": Datum, Unterschrift", ": date, signature"), Share: 2})
}

func (p page) place(path, label string, date pdf.Box) {
	p.Boxes(lineHeight,
		pdf.Box{Label: p.t("%s: Standort, Anlage", "%s: site, installation", label), Share: 2.9,
			Value: joined("\n", p.show(path+".site"), p.show(path+".installation"), p.show(path+".stationary"))},
		pdf.Box{Label: p.t("PLZ", "Postcode"), Share: 1.1, Value: joined(" ", p.show(path+".postcode"), p.show(path+".country"))},
		date)
}

func (p page) remarks() string {
	lines := []string{cmp.Or(p.show("remark"), map[bool]string{true: popMark}[p.v.Bool("pop")])}
	for _, path := range []string{originalNote, nextNote} {
		if number := withGLN(referredBy(p.v, path)); number != "" {
			lines = append(lines, noteSchema().Label(path+".number").In(p.lang)+": "+number)
		}
	}
	if p.v.Bool(chainEnd) {
		lines = append(lines, noteSchema().Label(chainEnd).In(p.lang))
	}
	return joined("\n", lines...)
}

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
