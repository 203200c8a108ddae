package account

import (
	"context"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Identity is a person for whom the single sign-on vouches. It is tied to an
// account by that account's owner or by an invitation, and never by its
// e-mail address, which an issuer may let its users choose.
type Identity struct {
	// ID is the issuer and its subject.
	ID string
	// ProvedAt is when the person last logged in at the issuer, if it says.
	ProvedAt time.Time
}

// LoginAs starts a session for the account that an identity is tied to.
func (s *Service) LoginAs(ctx context.Context, id Identity, c Client) (Ticket, error) {
	refusal := fault.New(fault.Unauthenticated, i18n.T(
		"Diese Anmeldung ist mit keinem aktiven Konto verknüpft. Verwenden Sie Ihre Einladung, oder melden Sie sich mit dem Passwort an und verknüpfen Sie sie unter „Mein Konto“.",
		"This login is not linked to an active account. Use your invitation, or log in with your password and link it under “My account”."))
	user, err := s.Store.UserByIdentity(ctx, id.ID)
	if fault.Is(err, fault.NotFound) {
		return Ticket{}, refusal
	} else if err != nil {
		return Ticket{}, err
	}
	return s.admit(ctx, user, c, id.ProvedAt, refusal)
}

// AcceptAs takes up an invitation through the single sign-on.
func (s *Service) AcceptAs(ctx context.Context, token string, id Identity, c Client) (Ticket, error) {
	err := s.Store.InTx(ctx, 0, func(ctx context.Context) error {
		l, err := s.link(ctx, invitationPurpose, token)
		if err != nil {
			return err
		}
		user, err := s.Store.UserByEmail(ctx, l.Email)
		if fault.Is(err, fault.NotFound) {
			user = User{Email: l.Email, Name: l.Name, Identity: id.ID}
			err = s.unclaimed(ctx, id, user)
		}
		if err != nil {
			return err
		}
		if user.Identity != id.ID {
			return fault.New(fault.Conflict, i18n.T(
				"Mit dieser Anmeldung lässt sich die Einladung nicht annehmen. Bitte verwenden Sie Ihr Passwort.",
				"The invitation cannot be accepted with this login. Please use your password."))
		}
		return s.join(ctx, token, &user)
	})
	if err != nil {
		return Ticket{}, err
	}
	return s.LoginAs(ctx, id, c)
}

// LinkIdentity lets the visitor log in through the single sign-on from now on.
func (s *Service) LinkIdentity(ctx context.Context, v Visitor, id Identity) error {
	return s.changeUser(ctx, v.User.self(), v.User.ID, "sso.linked", func(ctx context.Context, u *User) error {
		u.Identity = id.ID
		return s.unclaimed(ctx, id, *u)
	})
}

// UnlinkIdentity undoes LinkIdentity.
func (s *Service) UnlinkIdentity(ctx context.Context, v Visitor) error {
	return s.changeUser(ctx, v.User.self(), v.User.ID, "sso.unlinked", func(_ context.Context, u *User) error {
		if u.Identity = ""; u.PasswordHash == "" {
			return fault.New(fault.Conflict, i18n.T("Legen Sie zuerst ein Passwort fest, sonst sperren Sie sich aus.",
				"Set a password first, or you will lock yourself out."))
		}
		return nil
	})
}

func (s *Service) unclaimed(ctx context.Context, id Identity, claimant User) error {
	owner, err := s.Store.UserByIdentity(ctx, id.ID)
	switch {
	case fault.Is(err, fault.NotFound):
		return nil
	case err == nil && owner.ID != claimant.ID:
		return fault.New(fault.Conflict, i18n.T("Diese Anmeldung ist schon mit einem anderen Konto verknüpft.",
			"This login is already linked to another account."))
	}
	return err
}
