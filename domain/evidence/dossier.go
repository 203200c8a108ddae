package evidence

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/pdf"
	"meldeportal/domain/report"
)

// dossier is a bundle's PDF: a cover, and then each record from a fresh page.
type dossier struct {
	*pdf.Document
	lang i18n.Lang
}

func (d *dossier) t(de, en string, args ...any) string {
	return i18n.T(de, en).With(args...).In(d.lang)
}

func (d *dossier) fact(de, en, value string) pdf.Fact {
	return pdf.Fact{Label: i18n.T(de, en).In(d.lang), Value: value}
}

func (d *dossier) moment(t time.Time) string { return civil.Moment(t).In(d.lang) }

func newDossier(lang i18n.Lang, by account.Actor, what i18n.Text, records int, at time.Time, head []audit.Entry) *dossier {
	d := &dossier{lang: lang}
	title := d.t("Nachweis", "Evidence")
	d.Document = pdf.New(title, by.Tenant.Name+" · "+title+" · "+d.moment(at), at)
	d.Title(title)
	facts := []pdf.Fact{
		d.fact("Organisation", "Organisation", by.Tenant.Name),
		d.fact("Umfang", "Covers", what.In(lang)),
		d.fact("Einträge", "Records", strconv.Itoa(records)),
		d.fact("Erstellt", "Made", d.moment(at)+", "+by.Name),
	}
	for _, e := range head {
		facts = append(facts, d.fact("Ende des Protokolls", "End of the audit trail", d.t("Nr. %d, MAC %s", "no. %d, MAC %s", e.Number, hex.EncodeToString(e.MAC))))
	}
	d.Facts(facts...)
	d.Paragraph(d.t(
		"Das Archiv enthält jede Fassung (records), jede Nachricht und Antwort Byte für Byte (messages) und die Einträge des Protokolls dazu (audit.csv). "+
			"„sha256sum -c SHA256SUMS“ prüft alle Dateien. Zeiten sind Wiener Ortszeit. Dieser Nachweis stammt vom Meldeportal; er ist nicht signiert und keine Bestätigung einer Behörde.",
		"The archive has every revision (records), every message and answer byte for byte (messages), and the audit trail's entries about them (audit.csv). "+
			"“sha256sum -c SHA256SUMS” checks all files. Times are Vienna's. This evidence comes from Meldeportal; it is not signed, and is no confirmation by an authority."))
	if !by.Read.Cover("*") {
		d.Paragraph(d.t("Einträge und Sammelnachrichten, die über die Leserechte von %s hinausgehen, fehlen.",
			"Records and shared messages that go beyond what %s may read are left out.", by.Name))
	}
	return d
}

func (d *dossier) record(kind report.Description, r report.Record) {
	d.NewPage()
	d.Title(kind.Title.In(d.lang) + " " + r.Title)
	facts := []pdf.Fact{d.fact("Stand", "State", r.State.Label().In(d.lang))}
	if r.AcceptedRevision > 0 {
		facts = append(facts, d.fact("Gemeldeter Stand", "As reported", d.t("Fassung %d", "Revision %d", r.AcceptedRevision)),
			d.fact("Erstmals angenommen", "First accepted", d.moment(r.AcceptedAt)))
	}
	d.Facts(facts...)
}

// revision writes the last of some revisions: the first in full, a later one by what it changed.
func (d *dossier) revision(schema *field.Schema, upTo []report.Revision, f file) {
	v := upTo[len(upTo)-1]
	d.Heading(d.t("Fassung %d", "Revision %d", v.Number))
	facts := []pdf.Fact{d.fact("Gespeichert", "Saved", d.moment(v.At)+", "+v.Author), d.fact("Grund", "Reason", v.Reason)}
	if v.Deletion {
		facts = append(facts, d.fact("Wirkung", "Effect", d.t("Hebt die Meldung auf", "Withdraws the report")))
	}
	var changes [][]string
	if len(upTo) == 1 {
		for _, x := range schema.Fields(v.Values) {
			facts = append(facts, pdf.Fact{Label: x.Label.In(d.lang), Value: x.Show(v.Values[x.Path], d.lang)})
		}
	} else {
		for _, c := range schema.Diff(upTo[len(upTo)-2].Values, v.Values) {
			changes = append(changes, []string{c.Field.Label.In(d.lang), c.Field.Show(c.Old, d.lang), c.Field.Show(c.New, d.lang)})
		}
	}
	if d.Facts(facts...); len(changes) > 0 {
		d.Table([]pdf.Column{{Title: d.t("Feld", "Field"), Share: 1}, {Title: d.t("Vorher", "Before"), Share: 1}, {Title: d.t("Nachher", "After"), Share: 1}}, changes)
	}
	d.checksum(f)
}

func (d *dossier) checksum(f file) { d.Note(f.name + " · SHA-256 " + f.sum) }

func (d *dossier) transmission(schema *field.Schema, r report.Record, t transmission) {
	d.Heading(d.t("Übermittlung %d", "Transmission %d", t.ID))
	target := t.Environment.Label()
	switch t.Environment {
	case "":
		target = i18n.T("Datei zum Hochladen von Hand", "File for upload by hand")
	case connection.Sandbox, connection.Test:
		target = i18n.T("%s, ohne rechtliche Wirkung", "%s, without legal effect").With(target)
	}
	facts := []pdf.Fact{
		d.fact("Erstellt", "Made", d.moment(t.CreatedAt)), d.fact("Umgebung", "Environment", target.In(d.lang)),
		d.fact("Vorgang", "Operation", t.Operation), d.fact("Kennung", "Reference", t.Reference), d.fact("Stand", "State", t.State.Label().In(d.lang)),
	}
	for _, line := range t.lines {
		if line.RecordID != r.ID {
			continue
		}
		ruling := map[report.Ruling]string{
			report.Accept: d.t("angenommen", "accepted"), report.Reject: d.t("abgelehnt", "rejected"), report.Again: d.t("nicht gespeichert", "not stored"),
		}[line.Ruling]
		facts = append(facts, d.fact("Ergebnis", "Result", d.t("Fassung %d: %s", "Revision %d: %s", line.Revision, cmp.Or(ruling, "–"))))
		for _, finding := range line.Findings {
			facts = append(facts, pdf.Fact{Label: finding.Rule + " " + schema.Label(finding.Field).In(d.lang), Value: finding.Message.In(d.lang)})
		}
	}
	d.Facts(facts...)
	for _, f := range t.files {
		d.checksum(f)
	}
}

func (d *dossier) history(entries []audit.Entry) {
	d.Heading(d.t("Verlauf", "Timeline"))
	rows := make([][]string, len(entries))
	for i, e := range entries {
		rows[i] = []string{strconv.FormatInt(e.Number, 10), d.moment(e.At), e.Actor, Describe(e).In(d.lang)}
	}
	d.Table([]pdf.Column{
		{Title: d.t("Nr.", "No."), Share: 1, Right: true}, {Title: d.t("Zeit", "Time"), Share: 2},
		{Title: d.t("Wer", "Who"), Share: 3}, {Title: d.t("Was", "What"), Share: 4},
	}, rows)
}
