package app

import (
	"context"
	"net/http"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/vault"
	"meldeportal/handlers/admin"
	"meldeportal/handlers/auth"
	"meldeportal/handlers/site"
)

// openVault never makes a new key while there are secrets that need the old one.
func (a *App) openVault(ctx context.Context) error {
	hasSecrets, err := a.DB.HasSecrets(ctx)
	if err == nil {
		a.Vault, err = vault.Open(a.KeyFile(), !hasSecrets)
	}
	return err
}

func (a *App) newTrail() *audit.Trail { return audit.NewTrail(a.DB, a.Clock) }

func (a *App) wireAccounts() {
	a.Accounts = account.NewService(a.DB, a.Trail, a.Clock, account.NewHasher())
	a.Jobs.Every("account.tidy", time.Hour, a.Accounts.Tidy)
	a.Site.Accounts = a.Accounts
	if a.Vault != nil {
		a.Site.Cookies = site.NewCookies(a.Vault.Derive("cookie signing"), a.Vault.Derive("cookie encryption"), a.secure())
	}
	a.Auth = &auth.Pages{Accounts: a.Accounts}
	a.Admin = &admin.Pages{Accounts: a.Accounts, Connections: a.Connections}
}

func (a *App) secure() bool { return strings.HasPrefix(a.URL, "https://") }

// guard adds what depends on how the portal is exposed.
func (a *App) guard(next http.Handler) http.Handler {
	if !a.secure() {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Strict-Transport-Security", "max-age=31536000")
		next.ServeHTTP(w, r)
	})
}
