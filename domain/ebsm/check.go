package ebsm

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/codelist"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// popMark opens the remark on waste with persistent organic pollutants.
const popMark = "#POP#"

// noTransport is the transport mode for which no carrier is named.
const noTransport = "9008390102664"

var austrianPostcode = regexp.MustCompile(`^[1-9]\d{3}$`)

// Check implements report.Kind.
func (k *Notes) Check(ctx context.Context, s report.Subject) (rule.Findings, error) {
	found := k.description.Schema.Check(s.Values, ruleFormat, ruleRequired)
	checkCompleteness(s.Values, &found)
	checkFacts(s, &found)
	if err := k.checkCodes(ctx, s, &found); err != nil {
		return nil, err
	}
	return found, checkNumber(ctx, s, &found)
}

// checkCompleteness finds what is required only together with something else.
func checkCompleteness(v field.Values, found *rule.Findings) {
	need := func(path string, why i18n.Text) {
		if !v.Has(path) {
			found.Add(ruleRequired, path, why)
		}
	}
	for _, place := range []string{"loading", "unloading"} {
		if !v.Has(place+".site") && !v.Has(place+".installation") {
			need(place+".postcode", i18n.T("Geben Sie die Postleitzahl, den Standort oder die Anlage an.",
				"Give the postcode, the site or the installation."))
		}
	}
	for row := range max(1, v.Rows("carriers")) {
		if v.Get(field.Row("carriers.*.mode", row+1)) != noTransport && !v.Has(field.Row("carriers.*.name", row+1)) {
			need(field.Row("carriers.*.gln", row+1), i18n.T("Geben Sie den Transporteur an: mit GLN, oder mit Name und Anschrift.",
				"Name the carrier: by GLN, or by name and address."))
		}
	}
	if v.HasAny("corrected") {
		for _, part := range []string{"corrected.type", "corrected.mass", "corrected.method"} {
			need(part, i18n.T("Eine Berichtigung nennt Abfallart, Masse und Bestimmungsart. Bitte ergänzen Sie die Angabe.",
				"A correction states waste type, mass and how it was found. Please complete it."))
		}
	}
	if !v.Has("senderNumber") {
		need("number.serial", i18n.T("Der Begleitschein braucht eine Nummer.", "The note needs a number."))
	}
	if v.Has("number.serial") || v.Has("number.year") {
		need("number.year", i18n.T("Zur laufenden Nummer gehört das Jahr.", "The serial number needs its year."))
	}
	if _, year := splitID(v.Get("senderNumber")); v.Get("senderNumber") != "" && year == "" {
		found.Add(ruleFormat, "senderNumber", i18n.T("Die Nummer muss auf das zweistellige Jahr enden, etwa 1726.",
			"The number must end in the two-digit year, such as 1726."))
	}
}

func checkFacts(s report.Subject, found *rule.Findings) {
	v := s.Values
	for _, path := range []string{"waste.mass", "corrected.mass"} {
		if mass, ok := v.Decimal(path); ok && !mass.IsPositive() {
			found.Add(ruleMass, path, i18n.T("Die Masse muss größer als null sein.", "The mass must be above zero."))
		}
	}
	for _, path := range []string{"start", "received"} {
		if v.Date(path) > s.Today {
			found.Add(ruleDateFuture, path, i18n.T("Der %s liegt in der Zukunft. Gemeldet wird erst nach der Übernahme.",
				"%s is in the future. A note is reported only after receipt.").With(v.Date(path)))
		}
	}
	start, received := v.Date("start"), v.Date("received")
	if received != "" && received < start {
		found.Add(ruleDateOrder, "received", i18n.T("Der Empfang liegt vor dem Transportbeginn am %s. Bitte prüfen Sie beide Daten.",
			"Receipt is before the start of transport on %s. Please check both dates.").With(start))
	}
	if due := received.AddDays(deadlineDays); due != "" && due < s.Today && s.Record.AcceptedRevision == 0 {
		found.Add(ruleDeadline, "received", i18n.T("Die Meldefrist von sechs Wochen ist am %s abgelaufen. Melden Sie so bald wie möglich.",
			"The six weeks for reporting ended on %s. Report as soon as you can.").With(due))
	}
	for _, place := range []string{"loading", "unloading"} {
		if code := v.Get(place + ".postcode"); code != "" && v.Get(place+".country") == "AT" && !austrianPostcode.MatchString(code) {
			found.Add(rulePostcode, place+".postcode", i18n.T("Eine österreichische Postleitzahl hat vier Ziffern. Prüfen Sie PLZ und Land.",
				"An Austrian postcode has four digits. Check the postcode and the country."))
		}
	}
	if remark := v.Get("remark"); (v.Bool("pop") || strings.Contains(remark, popMark)) && !strings.HasPrefix(remark, popMark) {
		found.Add(rulePOP, "remark", i18n.T("Bei POP-Abfall muss die Bemerkung mit %s beginnen.",
			"For POP waste the remark must begin with %s.").With(popMark))
	}
	if notifier, receiver := v.Get("notifier"), v.Get("receiver.gln"); notifier != "" && receiver != "" && notifier != receiver {
		found.Add(ruleNotifier, "receiver.gln", i18n.T("Melden muss der Übernehmer, der Meldende hat aber die GLN %s. Bitte prüfen Sie beide.",
			"The receiver has to report, but the notifier's GLN is %s. Please check both.").With(notifier))
	}
}

// checkCodes verifies every GLN and GTIN. A code that a list lacks is only a
// warning, because our copy may be older than the author's (Vorgabe 12).
func (k *Notes) checkCodes(ctx context.Context, s report.Subject, found *rule.Findings) error {
	for _, f := range k.description.Schema.Fields(s.Values) {
		code, isCode := f.Type.(field.Code)
		number := s.Values.Get(f.Path)
		if number == "" || !isCode && f.Type != gs1() {
			continue
		}
		listed := slices.Contains(codelist.Names(), code.Source)
		if !checkdigit.GS1(number) {
			broken := map[bool]rule.Rule{true: ruleGTIN, false: ruleGLN}[listed]
			found.Add(broken, f.Path, i18n.T("Die Prüfziffer von %s stimmt nicht. Bitte suchen Sie den Tippfehler.",
				"The check digit of %s is wrong. Please look for the typing error.").With(number))
			continue
		}
		if !listed {
			continue
		}
		list, err := k.lists.List(ctx, s.Tenant.ID, code.Source)
		if err != nil {
			return err
		}
		if _, ok := list.Find(number); !ok {
			found.Add(ruleUnknownCode, f.Path, i18n.T("Der Code %s steht nicht in der hinterlegten Liste. Prüfen Sie ihn; die Liste kann auch veraltet sein.",
				"The code %s is not in the stored list. Check it; the list may also be out of date.").With(number))
		}
	}
	return nil
}

func checkNumber(ctx context.Context, s report.Subject, found *rule.Findings) error {
	number := NumberOf(s.Values)
	if s.Record.AcceptedRevision > 0 && number.Key() != s.Record.Key {
		reported, err := s.Reported(ctx)
		was := NumberOf(reported)
		found.Add(ruleNumberChanged, "number.serial", i18n.T(
			"Das EDM führt diesen Begleitschein als %s mit der GLN %s. Nummer, Übernehmer und Empfangsort-GLN müssen so bleiben; sonst stornieren Sie ihn und melden einen neuen.",
			"The EDM knows this note as %s with GLN %s. Number, receiver and the GLN of the place of receipt must stay; otherwise cancel it and report a new one.").
			With(was, was.GLN))
		return err
	}
	_, taken, err := s.Rival(ctx, KindName, number.Key())
	if taken {
		next, err := NextNumber(ctx, s)
		found.Add(ruleNumberUsed, "number.serial", i18n.T("Die Nummer %s ist schon vergeben. Die nächste freie ist %s.",
			"The number %s is already used. The next free one is %s.").With(number, next.Serial))
		return err
	}
	return err
}
