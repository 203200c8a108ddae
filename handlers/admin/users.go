package admin

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
)

func personFields() []field.Field {
	return []field.Field{
		{Path: "name", Label: i18n.T("Name", "Name"), Type: field.Text{Max: 120}, Required: true, Wide: true},
		{Path: "email", Label: i18n.T("E-Mail-Adresse", "E-mail address"), Type: field.Text{Max: 254}, Required: true, Wide: true},
	}
}

func personOf(v field.Values) account.Person {
	return account.Person{Name: v.Get("name"), Email: v.Get("email"), Password: v.Get("password")}
}

func roleField() field.Field {
	return field.Field{
		Path: "role", Label: i18n.T("Rolle", "Role"), Type: account.Roles(), Required: true, Wide: true,
		Hint: i18n.T("Lesen: nur ansehen. Sachbearbeitung: erfassen und senden. Administration: auch Benutzer und Verbindungen verwalten.",
			"Reader: view only. Clerk: enter and send. Administrator: also manage users and connections."),
	}
}

func invitationSchema() *field.Schema {
	return field.NewSchema(field.Section{
		Title: i18n.T("Person", "Person"), Fields: append(personFields(), roleField()),
		Hint: i18n.T("Die Person erhält einen Link für ihr Passwort. Ohne Mailversand geben Sie ihn selbst weiter.",
			"The person gets a link to set a password. If the portal sends no mail, you pass it on yourself."),
	})
}

func userSchema() *field.Schema {
	return field.NewSchema(field.Section{Title: i18n.T("Zugang", "Access"), Fields: []field.Field{roleField(), {
		Path: "disabled", Label: i18n.T("Gesperrt", "Disabled"), Type: field.Flag{}, Wide: true,
	}}})
}

func (p *Pages) listUsers(w http.ResponseWriter, r *site.Request) error {
	members, err := p.Accounts.Members(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	invitations, err := p.Accounts.Invitations(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	return r.Render(w, admin.Users(members, invitations))
}

func (p *Pages) newInvitation(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, admin.Invite(r.Blank(invitationSchema(), field.Of(map[string]string{"role": string(account.Clerk)}))))
}

func (p *Pages) invite(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(invitationSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		person := personOf(form.Values)
		handover, err := p.Accounts.Invite(r.Context(), r.Actor, person, account.Role(form.Values.Get("role")))
		if err == nil {
			return handOver(w, r, handover, i18n.T("%s ist eingeladen.", "%s has been invited.").With(person.Name), r.To("users"))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, admin.Invite(form))
}

// handOver shows a link that did not go by mail, this once.
func handOver(w http.ResponseWriter, r *site.Request, h account.Handover, done i18n.Text, back string) error {
	if h.URL == "" {
		return r.Done(w, back, i18n.T("%s Der Link geht per E-Mail hinaus.", "%s The link goes out by mail.").With(done))
	}
	return r.Render(w, admin.Handover(h, done, back))
}

func (p *Pages) uninvite(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("users"), p.Accounts.Uninvite(r.Context(), r.Actor, r.PostFormValue("email")),
		i18n.T("Die Einladung gilt nicht mehr.", "The invitation is no longer valid."))
}

func (p *Pages) showUser(w http.ResponseWriter, r *site.Request) error {
	member, err := p.Accounts.Member(r.Context(), r.Actor.Tenant.ID, r.ID("id"))
	if err != nil {
		return err
	}
	form := r.Blank(userSchema(), field.Of(map[string]string{"role": string(member.Role)}))
	if member.Disabled {
		form.Values.Set("disabled", "true")
	}
	return r.Render(w, admin.User(member, form))
}

func (p *Pages) saveUser(w http.ResponseWriter, r *site.Request) error {
	member, err := p.Accounts.Member(r.Context(), r.Actor.Tenant.ID, r.ID("id"))
	if err != nil {
		return err
	}
	form, err := r.Read(userSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		err := p.Accounts.ChangeMember(r.Context(), r.Actor, member.User.ID, func(m *account.Membership) {
			m.Role, m.Disabled = account.Role(form.Values.Get("role")), form.Values.Bool("disabled")
		})
		if err == nil {
			return r.Done(w, r.To("users"), i18n.T("Der Zugang ist geändert.", "The access has been changed."))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, admin.User(member, form))
}

func (p *Pages) offerReset(w http.ResponseWriter, r *site.Request) error {
	back := r.To("users", r.ID("id"))
	handover, err := p.Accounts.OfferReset(r.Context(), r.Actor, r.ID("id"))
	if err != nil {
		return r.Outcome(w, back, err, i18n.Text{})
	}
	return handOver(w, r, handover, i18n.T("Die Person kann jetzt ein neues Passwort wählen.", "The person can now choose a new password."), back)
}

func (p *Pages) removeTOTP(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("users", r.ID("id")), p.Accounts.RemoveTOTP(r.Context(), r.Actor, r.ID("id")),
		i18n.T("Der zweite Faktor ist entfernt.", "The second factor has been removed."))
}

func (p *Pages) endLogins(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("users", r.ID("id")), p.Accounts.EndSessionsOf(r.Context(), r.Actor, r.ID("id")),
		i18n.T("Alle Anmeldungen dieser Person sind beendet.", "All of this person's logins have ended."))
}
