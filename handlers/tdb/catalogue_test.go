package tdb_test

import (
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

func TestSecondSaveOfAProgrammeOrBodyIsRefusedAndLosesNothing(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Grants, account.Admin)
	for _, path := range []string{"/t/grants/programmes/1", "/t/grants/bodies/1"} {
		form := b.Get(path)
		for range 2 { // a double click
			form.Press("Speichern", fill{"name": "Erste"}).Want("„Erste“ ist gespeichert")
		}
		refused := form.Press("Speichern", fill{"name": "Zweite"}).Want("inzwischen geändert", "Erste Zweite")
		if stored := b.Get(path).Value("name"); stored != "Erste" {
			t.Errorf("%s is called %q after a refused save", path, stored)
		}
		refused.Press("Speichern", nil).Want("„Zweite“ ist gespeichert")
	}
}
