package demo

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"

	"meldeportal/domain/account"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// generate adds n records: four in five are notes of Waste, the rest cases and payments of Grants.
func (d *Demo) generate(ctx context.Context, n int) error {
	if n == 0 {
		return nil
	}
	waste, grants := d.Story(ctx, Waste, account.Clerk), d.Story(ctx, Grants, account.Clerk)
	waste.GenerateNotes(n - n/5)
	grants.generateGrants(n / 5)
	return errors.Join(waste.Err, grants.Err)
}

// generatedDays is how far back generated records go.
const generatedDays = 730

// Company returns one of 40,000 fictional company names.
func Company(n int) string {
	first := []string{
		"Gruber", "Huber", "Wagner", "Müller", "Pichler", "Steiner", "Moser", "Mayer", "Hofer", "Leitner",
		"Berger", "Fuchs", "Eder", "Fischer", "Schmid", "Winkler", "Weber", "Dvořák", "Yılmaz", "Größing",
	}
	trades := []string{"Metallbau", "Autohaus", "Lackiererei", "Druckerei", "Tischlerei", "Maschinenbau", "Elektro", "Bau", "Galvanik", "Logistik"}
	places := []string{"Muster", "Beispiel", "Probe", "Test", "Schein", "Fabel", "Irgend", "Nirgend", "Modell", "Übungs"}
	ends := []string{
		"dorf", "bach", "berg", "feld", "hausen", "kirchen", "brunn", "tal", "au", "egg",
		"stein", "wald", "see", "markt", "hofen", "reith", "graben", "leiten", "brücke", "furt",
	}
	return fmt.Sprintf("%s %s %s%s GmbH", first[n%20], trades[n/20%10], places[n/200%10], ends[n/2000%20])
}

// GenerateNotes adds n notes of the last two years, oldest first.
func (s *Story) GenerateNotes(n int) {
	random := rand.New(rand.NewPCG(1, uint64(n))) //nolint:gosec // the same data every time
	var patterns []field.Values
	for i := range 20 {
		patterns = append(patterns, s.parse(ebsm.KindName, Note(i, s.Day(0))))
	}
	// Each year of each run has serials of its own, above those of the stories and the sample files.
	serials := map[string]int{}
	s.inBulk(n, func(i int) {
		v, day := patterns[random.IntN(len(patterns))].Clone(), s.Day((i-n)*generatedDays/n)
		// A few senders have most of the notes.
		sender := int(float64(max(n/25, 20)) * random.Float64() * random.Float64())
		for path, text := range map[string]string{
			"sender.gln": checkdigit.WithGS1(fmt.Sprintf("900838%06d", sender)), "sender.name": Company(sender),
			"start": day, "received": day, "waste.mass": strconv.Itoa(1 + random.IntN(24_000)),
			"notifier": WasteGLN, "number.year": day[2:4], "loading.country": "AT", "unloading.country": "AT",
		} {
			v.Set(path, text)
		}
		if serials[day[:4]] == 0 {
			next, err := ebsm.NextNumber(s.ctx, s.demo.Reports.Subject(s.By.Tenant, report.Record{}, v))
			serial, _ := strconv.Atoi(next.Serial)
			serials[day[:4]], s.Err = max(serial, 10_000), err
		}
		v.Set("number.serial", strconv.Itoa(serials[day[:4]]))
		serials[day[:4]]++
		s.store(ebsm.KindName, v, day, i > n-n/20 && i%4 == 0)
	})
}

// generateGrants adds n records of the last two years: cases, each followed by three payments.
func (s *Story) generateGrants(n int) {
	const prefix = "ALT-"
	first := 0
	s.Do(func() error {
		last, err := s.demo.DB.LastKey(s.ctx, s.By.Tenant.ID, tdb.CaseKind, prefix)
		_, _ = fmt.Sscanf(last, prefix+"%d", &first) // without an earlier run, it stays 0
		return err
	})
	id := func(i int) string { return fmt.Sprintf("%s%08d", prefix, first+4+i) }
	grant, payment := s.parse(tdb.CaseKind, Case(0, s.Day(0))), s.parse(tdb.PaymentKind, Payment(0, 0, s.Day(0)))
	s.inBulk(n, func(i int) {
		day, draft := s.Day((i-n)*generatedDays/n), i > n-n/20 && i/4%4 == 0
		kind, v, texts := tdb.PaymentKind, payment.Clone(), Payment(i, 0, day)
		if texts["case"] = id(i - i%4); i%4 == 0 {
			kind, v, texts = tdb.CaseKind, grant.Clone(), Case(i/4, day)
			texts["recipient.name"], texts["recipient.id"] = Company(i/4), fmt.Sprintf("%010d", 200_000_000+i/4%40_000)
		}
		texts["id"] = id(i)
		for _, path := range []string{
			"id", "case", "amount", "date", "period.from", "period.to", "status.date", "status.amount", "description", "recipient.name", "recipient.id",
		} {
			v.Set(path, texts[path])
		}
		s.store(kind, v, day, draft)
	})
}

// inBulk calls each for 0 to n-1, in transactions of many records.
func (s *Story) inBulk(n int, each func(i int)) {
	const perTransaction = 2000
	outer := s.ctx
	defer func() { s.ctx = outer }()
	for from := 0; from < n; from += perTransaction {
		s.Do(func() error {
			return s.demo.DB.InTx(outer, s.By.Tenant.ID, func(ctx context.Context) error {
				s.ctx = s.demo.DB.Batch(ctx)
				for i := from; i < min(n, from+perTransaction) && s.Err == nil; i++ {
					each(i)
				}
				return s.Err
			})
		})
	}
}

// store adds a draft, or a record that counts as reported on its day, before the portal was in use.
func (s *Story) store(kind string, v field.Values, day string, draft bool) (r report.Record) {
	s.Do(func() (err error) {
		if draft {
			r, err = s.demo.Reports.Save(s.ctx, s.By, report.Edit{Kind: kind, Values: v})
			return err
		}
		r = report.Record{Tenant: s.By.Tenant.ID, Kind: kind, AcceptedIn: connection.Sandbox, AcceptedAt: civil.Date(day).Time()}
		return s.demo.Reports.Adopt(s.ctx, s.By, &r, v, "")
	})
	return r
}
