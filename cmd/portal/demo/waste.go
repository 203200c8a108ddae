package demo

import (
	"context"
	"fmt"

	"meldeportal/domain/account"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

func fictionalGLN(n int) string { return checkdigit.WithGS1(fmt.Sprintf("9008399%05d", n)) }

// tellMasterData connects the code lists and enters the partners and sites.
func (d *Demo) tellMasterData(ctx context.Context) error {
	s := d.Story(ctx, Waste, account.Admin)
	s.Connect(codelist.Service, map[string]string{"user": "muster|portal", "password": EDMPassword, "treatments": "9999"})
	add := func(kind directory.Kind, gln string, at sender, marks ...string) {
		v := field.Of(map[string]string{"gln": gln, "name": at.name, "street": at.street, "postcode": at.postcode, "city": at.city, "country": "AT"})
		for _, mark := range marks {
			if mark == "site" || mark == "installation" {
				v.Set("type", mark)
			} else {
				v.Set(mark, "true")
			}
		}
		s.Do(func() error {
			_, err := d.Directory.Save(ctx, s.By, directory.Entry{Kind: kind, Values: v})
			return err
		})
	}
	for i, from := range senders() {
		add(directory.Partners, fictionalGLN(10+i), from)
	}
	works := sender{s.By.Tenant.Name, "Musterring 1", "4860", "Lenzing"}
	add(directory.Partners, WasteGLN, works)
	add(directory.Partners, "9008390233214", sender{"Beispiel Transporte GmbH", "Probestraße 40", "4800", "Attnang-Puchheim"}, "carrier", "usual")
	add(directory.Partners, fictionalGLN(20), sender{"Musterbahn Cargo AG", "Beispielgleis 2", "4020", "Linz"}, "carrier")
	add(directory.Partners, fictionalGLN(21), sender{"Probe Sammeldienst GmbH", "Testallee 17", "4690", "Schwanenstadt"})
	add(directory.Partners, fictionalGLN(22), sender{"Beispiel Raffinerie AG", "Musterkai 5", "4470", "Enns"})
	add(directory.Partners, fictionalGLN(99), sender{"Musterhof Dvořák", "Beispielfeld 9", "4844", "Regau"}, "unregistered")
	works.name = "Werk Lenzing"
	add(directory.Sites, fictionalGLN(30), works, "site", "own")
	works.name = "Emulsionsspaltanlage Lenzing"
	add(directory.Sites, fictionalGLN(31), works, "installation", "own")
	return s.Err
}

// tellTrips adds a chain of each sort, a split and a cancellation. reported are two accepted notes.
func (d *Demo) tellTrips(ctx context.Context, reported []report.Record) error {
	s := d.Story(ctx, Waste, account.Clerk)
	plan := func(trip ebsm.Trip, day int, texts map[string]string) {
		for path, text := range map[string]string{
			"waste.type": "54102", "waste.method": "Messung", "treatment": "R9", "start": s.Day(day), "received": s.Day(day),
			"carriers.1.gln": "Beispiel Transporte GmbH", "carriers.1.mode": "Straße", "stops.1.gln": "Autohaus", "stops.1.mass": "640",
		} {
			texts[path] = text
		}
		s.Do(func() error {
			form, err := s.typed(trip.Schema(), texts)
			if err == nil {
				_, err = d.Desk.Plan(ctx, s.By, trip, form, string(trip))
			}
			return err
		})
	}
	plan(ebsm.SimpleDrop, -4, map[string]string{"collectors.1.gln": "Probe Sammeldienst", "receiver.gln": WasteGLN, "unloading.postcode": "4860"})
	plan(ebsm.RoundAndDrop, -3, map[string]string{
		"stops.2.gln": "Probe Metallbau", "stops.2.mass": "410", "stops.3.gln": "Musterhof", "stops.3.mass": "95",
		"collectors.1.gln": WasteGLN, "receiver.gln": "Beispiel Raffinerie", "unloading.postcode": "4470",
	})
	s.Do(func() error {
		form, err := s.typed(ebsm.SplitSchema(), map[string]string{"parts.1.type": "54408", "parts.1.mass": "120", "reason": "Wasserphase laut Analyse"})
		if err != nil {
			return err
		}
		return d.Desk.Split(ctx, s.By, report.Ref{ID: reported[0].ID, Revision: reported[0].Latest.Number}, form)
	})
	s.Do(func() error {
		_, err := d.Reports.RecordCancellation(ctx, s.By, reported[1].ID, "Doppelt erfasst, im EDM storniert")
		return err
	})
	return s.Err
}
