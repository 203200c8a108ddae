package demo

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/szr"
	"meldeportal/domain/tdb"
	sandbox "meldeportal/sandbox/tdb"
)

// The OKZ of the tenant Grants, and that of its second body.
const (
	GrantsOKZ = "XFN-000000a"
	BranchOKZ = "XFN-000000a-WEST"
)

// USPPassword is the demo's password at the sandbox's TDB.
const USPPassword = "sandbox-usp-4e9a" //nolint:gosec // only the sandbox takes it

// CaseID returns the id of Case n.
func CaseID(n int) string { return fmt.Sprintf("FALL-%07d", n) }

// Case returns the texts of a complete, fictional case that is granted on a day.
// n makes its id and its recipient, and the amount covers twenty of its Payments.
func Case(n int, granted string) map[string]string {
	clubs := []string{"Musikverein", "Sportverein", "Theatergruppe", "Kulturverein", "Museumsverein"}
	towns := []string{"Musterdorf", "Beispielau", "Probstätten", "Testingen", "Übungsberg", "Neu-Muster", "Sankt Beispiel"}
	purposes := []string{"Umbau des Vereinsheims", "Jugendarbeit", "Anschaffung von Geräten", "Barrierefreier Zugang"}
	return map[string]string{
		"id": CaseID(n), "programme": "1006071", "subjects": fmt.Sprint("F0024Q000", 1+n%2), "description": purposes[n%len(purposes)],
		"status.value": tdb.Granted, "status.date": granted, "status.amount": fmt.Sprint(20_000 + n%97*750),
		"recipient.name": clubs[n%len(clubs)] + " " + towns[n%len(towns)], "recipient.idType": "XZVR", "recipient.id": fmt.Sprint(100_000_000 + n),
		"body.okz": GrantsOKZ, "body.name": "TDB Test GmbH", "contact.name": "Förderstelle", "contact.email": "foerderung@example.org",
	}
}

// Payment returns the texts of a complete, fictional payment on Case ofCase. n
// makes its id and its amount, and paid is a date such as 2026-03-05.
func Payment(n, ofCase int, paid string) map[string]string {
	year, _, _ := strings.Cut(paid, "-")
	return map[string]string{
		"id": fmt.Sprintf("RATE-%07d", n), "case": CaseID(ofCase), "label": "Teilzahlung", "amount": fmt.Sprint(400 + n*37%600), "date": paid,
		"period.from": year, "period.to": year, "body.okz": GrantsOKZ, "body.name": "TDB Test GmbH",
	}
}

func (d *Demo) grants() part { return part{setUp: d.setUpGrants, tell: d.tellGrants} }

func (d *Demo) setUpGrants(ctx context.Context) error {
	s := d.Story(ctx, Grants, account.Admin)
	s.Connect(tdb.Service, map[string]string{"login": "usp", "user": "s000b000g025", "password": USPPassword})
	s.Connect(szr.Service, map[string]string{
		"pvp.participant": "AT:VKZ:" + GrantsOKZ, "pvp.user": "portal@grants.example", "sector": "urn:publicid:gv.at:cdid+WT", "vkz": GrantsOKZ, "list": "true",
	})
	for _, body := range []map[string]string{
		{"okz": GrantsOKZ, "name": "TDB Test GmbH", "contact.name": "Förderstelle", "contact.email": "foerderung@example.org"},
		{"okz": BranchOKZ, "name": "TDB Test GmbH, Außenstelle West", "contact.email": "west@example.org"},
	} {
		s.Do(func() error { return d.Catalogue.SaveBody(ctx, s.By, tdb.Body{Values: field.Of(body)}) })
	}
	for _, programme := range []map[string]string{
		{
			"number": "1006071", "name": "Musterförderung für Vereine und Betriebe", "bodies": GrantsOKZ,
			"subjects.1.code": "F0024Q0001", "subjects.1.name": "Investitionen", "subjects.2.code": "F0024Q0002", "subjects.2.name": "Laufender Betrieb",
		},
		{
			"number": "1999994", "name": "Beispielbeihilfe für Weiterbildung", "sensitivity": tdb.NaturalPerson,
			"subjects.1.code": "F0099Q0001", "subjects.1.name": "Kurskosten",
		},
	} {
		s.Do(func() error { return d.Catalogue.SaveProgramme(ctx, s.By, tdb.Programme{Values: field.Of(programme)}) })
	}
	return s.Err
}

func (d *Demo) tellGrants(ctx context.Context) error {
	admin, s := d.Story(ctx, Grants, account.Admin), d.Story(ctx, Grants, account.Clerk)
	s.Do(func() error {
		_, err := d.TDB.FetchIndicators(ctx, admin.By)
		return err
	})
	// The portal proposes the ids, so that those of Case and Payment stay free.
	enter := func(kind string, texts, more map[string]string) report.Record {
		delete(texts, "id")
		maps.Copy(texts, more)
		return s.Enter(kind, texts)
	}
	pay := func(n int, c report.Record, day int, more map[string]string) report.Record {
		texts := Payment(n, 0, s.Day(day))
		texts["case"], texts["amount"] = c.Title, fmt.Sprint(2500+n*450)
		return enter(tdb.PaymentKind, texts, more)
	}
	var cases, payments []report.Record
	for n, more := range []map[string]string{
		0: {"deMinimis": "ja"}, 1: {"process": "KONSORTIUM-7"}, 2: {"process": "KONSORTIUM-7"}, 3: nil,
		4: {"arf.relevant": "ja", "arf.recipientType": "FOERDERUNGSEMPFAENGER", "arf.cofinanced": "nein", "indicators.1.code": "W02100", "indicators.1.value": "42"},
		5: {"status.value": "beantragt", "status.amount": ""},
	} {
		cases = append(cases, enter(tdb.CaseKind, Case(900+n, s.Day(-160+n*30)), more))
	}
	for n := range 8 {
		payments = append(payments, pay(n, cases[n/2], -150+n*14, nil))
	}
	stranger := d.personCase(ctx, s, "Max", "Probst", -6)
	stranger = s.Change(stranger, "", map[string]string{"recipient.vbpkTD": sandbox.Undecryptable + stranger.Values().Get("recipient.vbpkAS")[4:]})
	sent := s.Send(append(append(payments, cases...), d.personCase(ctx, s, "Erika", "Beispiel", -20), stranger)...)
	deletion := sent[3]
	s.Do(func() (err error) {
		deletion, err = d.Reports.Delete(ctx, s.By, deletion.ID, deletion.Latest.Number, "Doppelt gebucht")
		return err
	})
	s.Submit(deletion, s.Change(sent[len(payments)], "Verwendungsnachweis geprüft", map[string]string{"status.value": "abgerechnet", "status.date": s.Day(-2)}))

	pay(8, cases[3], -3, nil)
	pay(9, cases[2], -18, map[string]string{"amount": "-320,50", "label": "Rückzahlung"})
	enter(tdb.CaseKind, Case(906, s.Day(-10)), nil)
	enter(tdb.CaseKind, Case(907, s.Day(-1)), map[string]string{"status.amount": ""})
	return s.Err
}

// personCase enters a case of the second body for a person, whom it looks up in the sandbox's register.
func (d *Demo) personCase(ctx context.Context, s *Story, given, family string, day int) report.Record {
	r := s.Enter(tdb.CaseKind, map[string]string{
		"programme": "1999994", "status.value": tdb.Granted, "status.date": s.Day(day), "status.amount": "1800", "body.okz": BranchOKZ,
		"recipient.givenName": given, "recipient.familyName": family, "recipient.birthDate": "01.04.1985",
	})
	s.Do(func() (err error) {
		v := r.Values().Clone()
		if _, err = d.Persons.Find(ctx, s.By, r.ID, tdb.Recipient, v); err == nil {
			r, err = d.Reports.Save(ctx, s.By, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: v})
		}
		return err
	})
	return r
}
