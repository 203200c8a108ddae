package app

import (
	"context"
	"fmt"
	"net/http"
	"os"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/mail"
	"meldeportal/domain/outbound"
	"meldeportal/domain/sso"
	"meldeportal/domain/vault"
	"meldeportal/handlers/admin"
	"meldeportal/handlers/auth"
	"meldeportal/handlers/site"
)

type accountParts struct {
	mail   *mail.Sender
	hasher *account.Hasher
}

// openVault gets ready what can fail before the wiring: mail, the refused passwords and the key.
func (a *App) openVault(ctx context.Context) (err error) {
	if a.SMTP != "" {
		if a.mail, err = mail.NewSender(a.SMTP, a.MailFrom, a.Roots); err != nil {
			return err
		}
	}
	if a.hasher = account.NewHasher(); a.RefusedPasswords != "" {
		list, err := os.ReadFile(a.RefusedPasswords)
		if err != nil {
			return fmt.Errorf("--refused-passwords: %w", err)
		}
		a.hasher.Refuse(string(list))
	}
	a.Vault, err = vault.Open(ctx, a.KeyFile(), a.DB)
	return err
}

func (a *App) newTrail() *audit.Trail {
	if a.Vault == nil {
		return audit.NewTrail(a.DB, a.Clock, nil)
	}
	return NewTrail(a.DB, a.Clock, a.Vault)
}

// NewTrail returns the audit trail under a vault's key.
func NewTrail(store audit.Store, clock civil.Clock, v *vault.Vault) *audit.Trail {
	return audit.NewTrail(store, clock, v.Derive("audit chain"))
}

func (a *App) wireAccounts() {
	a.Accounts = &account.Service{
		Store: a.DB, Trail: a.Trail, Vault: a.Vault, Hasher: a.hasher, Jobs: a.Jobs, Clock: a.Clock, Log: a.Log, Mail: a.mail, URL: a.URL,
	}
	a.Accounts.RegisterJobs()
	a.Site.Accounts = a.Accounts
	if a.Vault != nil {
		a.Site.Cookies = site.NewCookies(a.Vault.Derive("cookie signing"), a.Vault.Derive("cookie encryption"), a.secure())
	}
	a.Auth = &auth.Pages{Accounts: a.Accounts}
	if a.Demo {
		a.OIDCIssuer, a.OIDCClientID, a.OIDCClientSecret = a.SandboxURL+"/sso", "meldeportal", "sandbox-sso"
	}
	if a.OIDCIssuer != "" {
		a.Auth.SSO = &sso.Client{
			Issuer: a.OIDCIssuer, ID: a.OIDCClientID, Secret: a.OIDCClientSecret, RedirectURL: a.URL + auth.SSOReturnPath, Clock: a.Clock,
			// The operator chose the issuer, and it may well be in their own network.
			HTTP: &http.Client{Timeout: outbound.Timeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }},
		}
	}
	a.Admin = &admin.Pages{Accounts: a.Accounts, Connections: a.Connections}
}
