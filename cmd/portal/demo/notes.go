package demo

import (
	"context"
	"fmt"

	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
)

// EDMPassword is the demo's password at the sandbox's EDM.
const EDMPassword = "sandbox-edm-7c1f" //nolint:gosec // only the sandbox takes it

type sender struct{ name, street, postcode, city string }

func senders() []sender {
	return []sender{
		{"Autohaus Beispiel GmbH", "Musterstraße 12", "4840", "Vöcklabruck"},
		{"Lackiererei Müller & Muster OG", "Beispielweg 3", "4810", "Gmunden"},
		{"Probe Metallbau KG", "Testgasse 8", "4600", "Wels"},
		{"Gemeinde Musterdorf, Bauhof", "Am Musterplatz 1", "4863", "Seewalchen"},
	}
}

// Note returns the texts of a complete, fictional note. n varies its sender and waste.
func Note(n int, received string) map[string]string {
	from := senders()[n%len(senders())]
	waste := [][2]string{{"54102", "R9"}, {"55370", "R2"}, {"35322", "R4"}, {"54930", "D10"}, {"54702", "D9"}}[n%5]
	return map[string]string{
		"waste.type": waste[0], "treatment": waste[1], "waste.mass": fmt.Sprint(120+n*377%2300, ",5"), "waste.method": "Messung",
		"sender.gln": fictionalGLN(10 + n%len(senders())), "sender.name": from.name,
		"sender.street": from.street, "sender.postcode": from.postcode, "sender.city": from.city, "loading.postcode": from.postcode,
		"carriers.1.gln": "9008390233214", "carriers.1.mode": "Straße", "start": received, "received": received,
		"receiver.gln": WasteGLN, "unloading.postcode": "4860",
	}
}

func (d *Demo) notes() part {
	return part{
		setUp: func(ctx context.Context) error {
			s := d.Story(ctx, Waste, account.Admin)
			s.Connect(ebsm.Service, map[string]string{"user": "muster|portal", "password": EDMPassword})
			return s.Err
		},
		tell: d.tellNotes,
	}
}

func (d *Demo) tellNotes(ctx context.Context) error {
	s := d.Story(ctx, Waste, account.Clerk)
	s.Do(func() error { return d.tellMasterData(ctx) })
	var notes []report.Record
	for n := range 14 {
		notes = append(notes, s.Enter(ebsm.KindName, Note(n, s.Day(-40+n*2))))
	}
	notes[13] = s.Change(notes[13], "", map[string]string{"waste.mass": "6.200.000", "remark": "Masse in Gramm statt Kilogramm erfasst"})
	notes = s.Send(notes...)
	s.Submit(s.Change(notes[2], "Wiegeschein nachgereicht", map[string]string{"waste.mass": "910"}))

	byHand := s.Enter(ebsm.KindName, Note(14, s.Day(-9)))
	s.Do(func() error {
		_, _, err := d.Reports.Download(ctx, s.By, ebsm.Service, report.Ref{ID: byHand.ID})
		return err
	})
	s.Enter(ebsm.KindName, Note(15, s.Day(-45)))
	s.Enter(ebsm.KindName, Note(16, s.Day(-38)))
	s.Change(s.Enter(ebsm.KindName, Note(17, s.Day(-1))), "", map[string]string{"waste.mass": ""})
	s.Do(func() error { return d.tellTrips(ctx, notes[5:7]) })
	return s.Err
}
