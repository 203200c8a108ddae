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
		{
			Path: "password", Label: i18n.T("Passwort", "Password"), Type: field.Text{Max: account.MaxPassword, Secret: true}, Required: true, Wide: true,
			Hint: i18n.T("Mindestens %d Zeichen. Wer schon ein Konto hat, behält sein Passwort.",
				"At least %d characters. Whoever has an account already keeps their password.").With(account.MinPassword),
		},
	}
}

func personOf(v field.Values) account.Person {
	return account.Person{Name: v.Get("name"), Email: v.Get("email"), Password: v.Get("password")}
}

func roleField() field.Field {
	return field.Field{Path: "role", Label: i18n.T("Rolle", "Role"), Type: account.Roles(), Required: true, Wide: true}
}

func newUserSchema() *field.Schema {
	return field.NewSchema(field.Section{Title: i18n.T("Person", "Person"), Fields: append(personFields(), roleField())})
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
	return r.Render(w, admin.Users(members))
}

func (p *Pages) newUser(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, admin.NewUser(r.Blank(newUserSchema(), field.Of(map[string]string{"role": string(account.Clerk)}))))
}

func (p *Pages) addUser(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(newUserSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		_, err := p.Accounts.AddMember(r.Context(), r.Actor, personOf(form.Values), account.Role(form.Values.Get("role")))
		if err == nil {
			return r.Done(w, r.To("users"), i18n.T("Die Person hat jetzt Zugang.", "The person now has access."))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, admin.NewUser(form))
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
