package account_test

import (
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

func TestAnAccountAcceptsWithAPasswordThatMayNoLongerBeChosen(t *testing.T) {
	p := apptest.New(t)
	admin := p.Login(demo.Waste, account.Admin)
	p.Accounts.Hasher.Refuse(demo.Password)
	invitation := func(email string) *apptest.Page {
		return p.Browser().Get(admin.Get("/t/waste/users/new").Press("Einladen", apptest.Fill{"name": "Neue Person", "email": email}).Value("link"))
	}
	known, unknown := invitation(demo.Email(demo.Grants, account.Clerk)), invitation("neu@example.org")
	// The refusal must not tell the two apart.
	for _, form := range []*apptest.Page{known, unknown} {
		form.Press("Annehmen", apptest.Fill{"password": "kurz"}).Want("12 bis 256 Zeichen")
	}
	unknown.Press("Annehmen", apptest.Fill{"password": demo.Password}).Want("leicht zu erraten")
	known.Press("Annehmen", apptest.Fill{"password": demo.Password}).Want("Wechseln zu TDB Test")
}
