package account

import (
	"cmp"
	"context"
	"net/mail"
	"slices"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

const invitationValidity = 7 * 24 * time.Hour

// Person is what it takes to create a user.
type Person struct{ Email, Name, Password string }

func checkEmail(email string) error {
	if address, err := mail.ParseAddress(email); err != nil || address.Address != email {
		return fault.At("email", i18n.T(
			"Das ist keine E-Mail-Adresse. Schreiben Sie zum Beispiel name@example.org.",
			"This is not an e-mail address. Write name@example.org, for example."))
	}
	return nil
}

// Invite offers a person a role in the actor's tenant. Nothing about their
// account, or whether they have one, shows until they accept.
func (s *Service) Invite(ctx context.Context, by Actor, p Person, role Role) (h Handover, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		h, err = s.invite(ctx, by, p, role)
		return err
	})
	if err != nil {
		return h, err
	}
	return s.mailInvitation(ctx, by, p, h), nil
}

func (s *Service) invite(ctx context.Context, by Actor, p Person, role Role) (Handover, error) {
	email := normalEmail(p.Email)
	if err := by.Require(Admin); err != nil {
		return Handover{}, err
	}
	if err := checkEmail(email); err != nil {
		return Handover{}, err
	}
	if !role.Includes(Reader) {
		return Handover{}, noRole()
	}
	members, err := s.Store.Members(ctx, by.Tenant.ID)
	if err != nil {
		return Handover{}, err
	}
	if slices.ContainsFunc(members, func(m Membership) bool { return m.User.Email == email }) {
		return Handover{}, fault.At("email", i18n.T("Diese Person gehört schon zu Ihrer Organisation.",
			"This person already belongs to your organisation."))
	}
	if err := s.Trail.Record(ctx, by.Entry("member.invited", "user", 0, email+" role="+string(role))); err != nil {
		return Handover{}, err
	}
	return s.issue(ctx, Link{Purpose: invitationPurpose, Tenant: by.Tenant.ID, Email: email, Name: p.Name, Role: role}, invitationValidity)
}

func (s *Service) mailInvitation(ctx context.Context, by Actor, p Person, h Handover) Handover {
	if s.Mail == nil {
		return h
	}
	err := s.Mail.Send(ctx, bilingual(normalEmail(p.Email), i18n.T("Einladung zum Meldeportal", "Invitation to Meldeportal"), i18n.T(
		"%s lädt Sie ein, im Meldeportal für %s zu arbeiten. Dieser Link gilt einmal, bis %s:\n\n%s",
		"%s invites you to work in Meldeportal for %s. This link works once, until %s:\n\n%s").
		With(by.Name, by.Tenant.Name, civil.Moment(h.ExpiresAt), h.URL)))
	if h.MailFailed = err != nil; h.MailFailed {
		s.Log.ErrorContext(ctx, "an invitation was not sent", "tenant", by.Tenant.ID, "error", err)
	} else {
		h.URL = ""
	}
	return h
}

// Invitations returns those of a tenant that are still open.
func (s *Service) Invitations(ctx context.Context, tenant int64) ([]Link, error) {
	links, err := s.Store.Links(ctx, tenant, invitationPurpose)
	return slices.DeleteFunc(links, func(l Link) bool { return s.Clock().After(l.ExpiresAt) }), err
}

// Uninvite withdraws an invitation.
func (s *Service) Uninvite(ctx context.Context, by Actor, email string) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		open, err := s.Invitations(ctx, by.Tenant.ID)
		if err != nil || !slices.ContainsFunc(open, func(l Link) bool { return l.Email == email }) {
			return err
		}
		if err := s.Store.DeleteLinks(ctx, invitationPurpose, email, by.Tenant.ID); err != nil {
			return err
		}
		return s.Trail.Record(ctx, by.Entry("member.uninvited", "user", 0, email))
	})
}

// Invitation returns the invitation behind a token, and the tenant that made it.
func (s *Service) Invitation(ctx context.Context, token string) (Link, Tenant, error) {
	l, err := s.link(ctx, invitationPurpose, token)
	if err != nil {
		return l, Tenant{}, err
	}
	t, err := s.Store.Tenant(ctx, l.Tenant)
	return l, t, err
}

// Accept takes up an invitation with the password of a new account, or with
// that of the existing one: the inviting administrator may have seen the link,
// and must not get into an account by it.
func (s *Service) Accept(ctx context.Context, token, password string, c Client) (Ticket, error) {
	l, err := s.link(ctx, invitationPurpose, token)
	if err != nil {
		return Ticket{}, err
	}
	hash, unfit := s.Hasher.Hash(ctx, password)
	user := User{Email: l.Email, Name: l.Name, PasswordHash: hash}
	// A password that may not be chosen can still be an account's own. It is
	// tried in any case, so that its refusal does not tell whether there is one.
	if _, err := s.Store.UserByEmail(ctx, l.Email); unfit != nil || !fault.Is(err, fault.NotFound) {
		if user, err = s.checkPassword(ctx, l.Email, password, c); fault.Is(err, fault.Unauthenticated) {
			return Ticket{}, cmp.Or(unfit, fault.At("password", i18n.T(
				"Mit diesem Passwort lässt sich die Einladung nicht annehmen. Wer schon ein Konto hat, verwendet dessen Passwort.",
				"The invitation cannot be accepted with this password. Whoever has an account already uses its password.")))
		} else if err != nil {
			return Ticket{}, err
		}
	}
	if err := s.join(ctx, token, &user); err != nil {
		return Ticket{}, err
	}
	return s.admit(ctx, user, c, s.Clock(), wrongLogin())
}

// join uses up an invitation, and creates the user if they have no ID yet.
func (s *Service) join(ctx context.Context, token string, user *User) error {
	return s.Store.InTx(ctx, 0, func(ctx context.Context) error {
		l, t, err := s.Invitation(ctx, token)
		if err != nil {
			return err
		}
		if err := s.Store.DeleteLinks(ctx, invitationPurpose, l.Email, l.Tenant); err != nil {
			return err
		}
		if user.ID == 0 {
			if err := s.Store.InsertUser(ctx, user); err != nil {
				return err
			}
		}
		if _, err := s.Store.Membership(ctx, t.ID, user.ID); !fault.Is(err, fault.NotFound) {
			return err // they became a member in another way meanwhile
		}
		m := Membership{Tenant: t, User: *user, Role: l.Role, Read: AllScopes(), Write: AllScopes()}
		return s.saveMembership(ctx, m.Actor(), "member.added", m)
	})
}
