package app

import "meldeportal/domain/mail"

// Operations are the settings for running the portal.
type Operations struct {
	SMTP     string `name:"smtp" help:"The mail server: smtp://user:password@host:587 (STARTTLS) or smtps://…. Default: no mail." placeholder:"URL"`
	MailFrom string `help:"The sender of the portal's mail." placeholder:"ADDRESS"`

	OIDCIssuer       string `name:"oidc-issuer" help:"The OpenID Connect issuer for single sign-on." placeholder:"URL"`
	OIDCClientID     string `name:"oidc-client-id" help:"The portal's client id at that issuer." placeholder:"ID"`
	OIDCClientSecret string `name:"oidc-client-secret" help:"The portal's client secret at that issuer." placeholder:"SECRET"`
}

type operationParts struct {
	mail *mail.Sender
}

func (a *App) wireOperations() {}
