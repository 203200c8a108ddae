package records_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

func TestFilters(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-50))))
	s.Enter(ebsm.KindName, demo.Note(1, s.Day(-43)))
	s.Enter(ebsm.KindName, demo.Note(2, s.Day(-36)))
	s.Enter(ebsm.KindName, demo.Note(3, s.Day(-1)))
	b := p.Login(demo.Waste, account.Reader)
	names := []string{"Autohaus", "Lackiererei", "Metallbau", "Bauhof"}
	for query, want := range map[string]string{
		"q=Müller": "1", "q=Mueller": "1", "q=muller+lack": "1", "q=muller+autohaus": "", `q="*)+OR+(`: "",
		"state=accepted": "0", "state=draft": "123", "due=overdue": "1", "due=soon": "2", "state=unreported": "123",
		"waste=35322": "2", "party=" + demo.Note(3, "")["sender.gln"]: "3", "party=9008390233214": "0123",
		"from=" + s.Day(-43) + "&to=" + s.Day(-36): "12",
	} {
		values, _ := url.ParseQuery(query)
		page := b.Get("/t/waste/notes?" + values.Encode()).WantStatus(200)
		for i, name := range names {
			if shown := regexp.MustCompile(`<td[^>]*>[^<]*` + name).MatchString(page.Body); shown != regexp.MustCompile(string(rune('0'+i))).MatchString(want) {
				t.Errorf("%s: %s shown: %t", query, name, shown)
			}
		}
	}
	b.Get("/t/waste/notes?from=gestern").Want("„gestern“ ist kein Datum").Lack("Autohaus")
}

func TestPagesHoldEachRecordOnceInEveryOrder(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	for n := range 120 {
		s.Enter(ebsm.KindName, demo.Note(n%7, s.Day(-n%9)))
	}
	b := p.Login(demo.Waste, account.Reader)
	for _, sort := range []string{"", "date", "date-up", "due", "amount"} {
		seen := map[string]int{}
		page := b.Get("/t/waste/notes?sort=" + sort).Want("Treffer: 120")
		for _, page := range []*apptest.Page{page, page.Follow("Nächste Seite"), page.Follow("Nächste Seite").Follow("Nächste Seite").Lack("Nächste Seite")} {
			for _, link := range regexp.MustCompile(`/notes/\d+`).FindAllString(page.Body, -1) {
				if seen[link]++; seen[link] > 1 {
					t.Errorf("sorted by %q, %s appears twice", sort, link)
				}
			}
		}
		if len(seen) != 120 {
			t.Errorf("sorted by %q, there are %d records", sort, len(seen))
		}
	}
}

func TestSendingManyLeavesOutTheFaulty(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	s.Enter(ebsm.KindName, demo.Note(1, s.Day(5)))
	s.Enter(ebsm.KindName, demo.Note(2, s.Day(-1)))
	b := p.Login(demo.Waste, account.Clerk)
	b.Post("/t/waste/notes/send", url.Values{"id": {"1.1", "2.1", "3.1"}}).Want("Erledigt: 2, ausgelassen: 1", "liegt in der Zukunft")
	b.Get("/t/waste/notes?state=accepted").Until("Treffer: 2")
	b.Get("/t/waste/transmissions").Want("Sandbox (Übung) Meldeportal 2 Abgeschlossen")
}

func TestSwitchingTheLanguageAfterAPostLeadsToAPage(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	b.Post("/t/waste/notes/send", url.Values{"id": {"1.1"}}).Want("ausgelassen: 1").Press("English", nil).WantStatus(http.StatusOK).Want("Your first steps")
	b.Post("/t/waste/partners/new", url.Values{"city": {"Wels"}}).Press("Deutsch", nil).WantStatus(http.StatusOK).Want("Neuer Partner")
}

func TestActingOnTickedRowsWarnsOfTheSandboxAndKeepsTheFilter(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	filtered := "/t/waste/notes?" + url.Values{"q": {strings.Repeat("Autohaus ", 8) + "Beispiel"}, "state": {"draft"}}.Encode()
	list := p.Login(demo.Waste, account.Clerk).Get(filtered).Want("Sandbox: Das ist eine Übung")
	for _, page := range []*apptest.Page{
		list.Press("Auswahl senden", nil).Want("Bitte haken Sie"),
		list.Press("Auswahl als XML", nil).Want("Bitte haken Sie"),
		list.Press("Auswahl als PDF", nil).Want("Bitte haken Sie"),
		list.Press("Auswahl senden", apptest.Fill{"id": "99.1"}).Follow("Zur Liste"),
		list.Press("Auswahl senden", apptest.Fill{"id": "1.1"}).Want("Zum Senden übergeben: 1"),
	} {
		if page.Path != filtered {
			t.Errorf("the list is now %s", page.Path)
		}
	}
}

func TestSearchBoxKeepsTheWordsOfItsOwnSearch(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Reader)
	for path, want := range map[string]string{"search?q=muster": "muster", "partners?q=muster": ""} {
		if got := b.Get("/t/waste/" + path).Value("q"); got != want {
			t.Errorf("on %s the search box has %q", path, got)
		}
	}
}
