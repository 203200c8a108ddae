package ebsm

import (
	"context"
	"regexp"
	"strings"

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
	for _, check := range []func(context.Context, report.Subject, *rule.Findings) error{k.checkCodes, checkNumber, checkChain, checkSplit} {
		if err := check(ctx, s, &found); err != nil {
			return nil, err
		}
	}
	return found, nil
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
	for _, path := range []string{nextNote, originalNote} {
		if v.Has(path+".number") || v.Has(path+".issuer") {
			both := i18n.T("Ein Verweis braucht die Nummer und ihre GLN.", "A reference needs the number and its GLN.")
			need(path+".number", both)
			need(path+".issuer", both)
		}
	}
	if v.Bool("sender.unregistered") {
		for _, part := range []string{"name", "street", "postcode", "city"} {
			need("sender."+part, i18n.T("Zu einer Sammel-GLN gehören Name und Anschrift.", "A collective GLN needs the name and the address."))
		}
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
	if due := DeadlinesOf(v).Report; due != "" && due < s.Today && s.Record.AcceptedRevision == 0 {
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

func checkNumber(ctx context.Context, s report.Subject, found *rule.Findings) error {
	number := NumberOf(s.Values)
	reported, err := s.Reported(ctx)
	if err != nil {
		return err
	}
	// The keys of 017 and 17 are equal, but the EDM gets the serial as it is written.
	if was := NumberOf(reported); reported != nil && number != was {
		found.Add(ruleNumberChanged, numberField(s.Values), i18n.T(
			"Das EDM führt diesen Begleitschein als %s mit der GLN %s. Nummer, Übernehmer und Empfangsort-GLN müssen so bleiben; sonst stornieren Sie ihn und melden einen neuen.",
			"The EDM knows this note as %s with GLN %s. Number, receiver and the GLN of the place of receipt must stay; otherwise cancel it and report a new one.").
			With(was, was.GLN))
		return nil
	}
	_, taken, err := s.Rival(ctx, KindName, number.Key())
	if taken {
		next, err := NextNumber(ctx, s)
		found.Add(ruleNumberUsed, numberField(s.Values), i18n.T("Die Nummer %s ist schon vergeben. Die nächste freie ist %s.",
			"The number %s is already used. The next free one is %s.").With(number, next.Serial))
		return err
	}
	return err
}
