package records_test

import (
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

func TestSavedFilterIsTheUsersOwn(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Reader)
	b.Get("/t/waste/notes").Want("noch nichts erfasst").Lack("Filtern")
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	list := b.Get("/t/waste/notes").Lack("Filter speichern").Press("Filtern", apptest.Fill{"q": "Altöl", "state": "draft"})
	list.Press("Filter speichern", nil).Want("einen Namen")
	list.Press("Filter speichern", apptest.Fill{"name": "Meine Entwürfe"}).Want("Der Filter ist gespeichert")

	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes").Lack("Meine Entwürfe")
	saved := b.Get("/t/waste/notes").Follow("Meine Entwürfe")
	if !strings.Contains(saved.Path, "q=Alt%C3%B6l") || saved.Value("state") != "draft" {
		t.Errorf("the saved filter leads to %s", saved.Path)
	}
	saved.Press("Filter entfernen", nil).Lack("Meine Entwürfe")
}
