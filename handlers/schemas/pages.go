// Package schemas has the pages on which administrators upload official schema packages and fit them.
package schemas

import (
	"net/http"
	"strings"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/schemapack"
	"meldeportal/domain/xsd"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/schemas"
	"meldeportal/web/templates/ui"
)

// Pages are the pages for schema packages.
type Pages struct {
	Packages    *schemapack.Service
	Connections *connection.Service
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	all := s.Area("")
	all.Link(site.Nav{Order: 930, Group: site.Administration(), Label: schemas.Title(), Path: "schemas", Role: account.Admin})
	all.Handle(account.Admin, "GET /schemas", p.list)
	all.Handle(account.Admin, "GET /schemas/{service}", p.show)
	all.Handle(account.Admin, "POST /schemas/{service}", p.upload).MaxBody = xsd.MaxArchive + site.MaxForm/2
	all.Handle(account.Admin, "POST /schemas/{service}/use", p.use)
	all.Handle(account.Admin, "POST /schemas/{service}/acknowledge", p.acknowledge)
	all.Handle(account.Admin, "GET /schemas/{service}/reconstruction.zip", p.downloadReconstruction)

	all.Handle(account.Admin, "GET /schemas/{service}/{version}", p.showFit)
	all.Handle(account.Admin, "POST /schemas/{service}/{version}", p.saveChoices)
	all.Handle(account.Admin, "GET /schemas/{service}/{version}/package.zip", p.downloadPackage)
	all.Handle(account.Admin, "GET /schemas/{service}/{version}/choices.json", p.exportChoices)
	all.Handle(account.Admin, "POST /schemas/{service}/{version}/import", p.importChoices)
}

// ConnectionNote returns what a connection's page says about its schema package, or nil.
func (p *Pages) ConnectionNote(r *site.Request, d connection.Definition) (templ.Component, error) {
	if !p.Packages.Contracts.Has(d.Service) {
		return nil, nil
	}
	service, err := p.describe(r, d)
	return schemas.ConnectionNote(service), err
}

func (p *Pages) describe(r *site.Request, d connection.Definition) (schemas.Service, error) {
	c, err := p.Connections.Get(r.Context(), r.Actor.Tenant.ID, connection.Route{Service: d.Service})
	if err != nil {
		return schemas.Service{}, err
	}
	standing, err := p.Packages.Standing(r.Context(), r.Actor.Tenant.ID, d.Service)
	return schemas.Service{Name: d.Service, Title: d.Title, Standing: standing, Production: c.Environment == connection.Production}, err
}

// service returns the service in the path, if the tenant uses it.
func (p *Pages) service(r *site.Request) (schemas.Service, error) {
	d, err := p.Connections.Definition(r.PathValue("service"))
	if err != nil || !p.Packages.Contracts.Has(d.Service) || !r.Actor.Tenant.Uses(d.Area) {
		return schemas.Service{}, fault.Missing()
	}
	return p.describe(r, d)
}

func (p *Pages) list(w http.ResponseWriter, r *site.Request) error {
	var services []schemas.Service
	for _, d := range p.Connections.Definitions(r.Actor.Tenant) {
		if !p.Packages.Contracts.Has(d.Service) {
			continue
		}
		service, err := p.describe(r, d)
		if err != nil {
			return err
		}
		services = append(services, service)
	}
	return r.Render(w, schemas.List(services))
}

func (p *Pages) show(w http.ResponseWriter, r *site.Request) error {
	service, err := p.service(r)
	if err != nil {
		return err
	}
	return p.render(w, r, service, nil)
}

func (p *Pages) render(w http.ResponseWriter, r *site.Request, service schemas.Service, problem error) error {
	versions, err := p.Packages.Versions(r.Context(), r.Actor.Tenant.ID, service.Name)
	if err != nil {
		return err
	}
	return r.RenderRefusal(w, problem, func(reason i18n.Text) templ.Component { return schemas.Show(service, versions, reason) })
}

func (p *Pages) upload(w http.ResponseWriter, r *site.Request) error {
	service, err := p.service(r)
	if err != nil {
		return err
	}
	var stored schemapack.Package
	var inUse bool
	name, files, err := uploaded(r)
	if err == nil {
		stored, inUse, err = p.Packages.Upload(r.Context(), r.Actor, service.Name, name, files)
	}
	if err != nil {
		return p.render(w, r, service, err)
	}
	to := r.To("schemas", service.Name, stored.Version)
	if inUse {
		return r.Done(w, to, i18n.T("Alles passt. Version %d gilt ab sofort.", "Everything fits. Version %d applies from now on.").With(stored.Version))
	}
	return r.Tell(w, to, ui.Info, i18n.T("Das Paket ist als Version %d gespeichert.", "The package is stored as version %d.").With(stored.Version))
}

func uploaded(r *site.Request) (name string, files xsd.Files, err error) {
	if err := r.ReadForm(); err != nil {
		return "", nil, err
	}
	if !r.HasFile("files") {
		return "", nil, site.NoFile("files")
	}
	var names []string
	files = xsd.Files{}
	for _, header := range r.MultipartForm.File["files"] {
		file, err := header.Open()
		if err != nil {
			return "", nil, err
		}
		err = files.Add(header.Filename, file)
		if _ = file.Close(); err != nil { // it was only read
			return "", nil, err
		}
		names = append(names, xsd.CleanName(header.Filename))
	}
	return strings.Join(names, ", "), files, nil
}

func (p *Pages) use(w http.ResponseWriter, r *site.Request) error {
	service, err := p.service(r)
	if err != nil {
		return err
	}
	version, err := versionOf(r.PostFormValue("version"))
	if err != nil {
		return err
	}
	done := i18n.T("Version %d gilt ab sofort.", "Version %d applies from now on.").With(version)
	if version == schemapack.Reconstruction {
		done = i18n.T("Ab sofort gilt die Rekonstruktion.", "The reconstruction applies from now on.")
	}
	return r.Outcome(w, r.To("schemas", service.Name), p.Packages.Use(r.Context(), r.Actor, service.Name, version), done)
}

func (p *Pages) acknowledge(w http.ResponseWriter, r *site.Request) error {
	service, err := p.service(r)
	if err != nil {
		return err
	}
	to := r.To("schemas", service.Name)
	if r.PostFormValue("acknowledged") != "true" {
		return r.Tell(w, to, ui.Bad, i18n.T("Ohne Ihre Bestätigung wird nichts gesendet. Bitte setzen Sie das Häkchen.",
			"Nothing is sent without your acknowledgement. Please tick the box."))
	}
	return r.Outcome(w, to, p.Packages.Acknowledge(r.Context(), r.Actor, service.Name),
		i18n.T("Bestätigt. Was gewartet hat, wird jetzt gesendet.", "Acknowledged. What has waited is being sent now."))
}

func (p *Pages) downloadReconstruction(w http.ResponseWriter, r *site.Request) error {
	service, err := p.service(r)
	if err != nil {
		return err
	}
	files, err := p.Packages.Contracts.Files(service.Name)
	if err != nil {
		return err
	}
	return site.Download(w, service.Name+"-reconstruction.zip", "application/zip", files.Zip())
}
