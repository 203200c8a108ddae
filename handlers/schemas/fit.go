package schemas

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/schemapack"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/schemas"
)

func versionOf(text string) (int, error) {
	version, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, fault.Missing()
	}
	return int(version), nil
}

// stored returns the service and the package in the path.
func (p *Pages) stored(r *site.Request) (schemas.Service, schemapack.Package, error) {
	service, err := p.service(r)
	if err != nil {
		return service, schemapack.Package{}, err
	}
	version, err := versionOf(r.PathValue("version"))
	if err != nil {
		return service, schemapack.Package{}, err
	}
	stored, err := p.Packages.Get(r.Context(), r.Actor.Tenant.ID, service.Name, version)
	return service, stored, err
}

func (p *Pages) showFit(w http.ResponseWriter, r *site.Request) error {
	service, stored, err := p.stored(r)
	if err != nil {
		return err
	}
	return p.renderFit(w, r, http.StatusOK, schemas.Report{Service: service, Package: stored})
}

func (p *Pages) renderFit(w http.ResponseWriter, r *site.Request, status int, report schemas.Report) (err error) {
	if report.Fit, err = p.Packages.Fit(r.Context(), report.Package); err != nil {
		return err
	}
	report.Label = func(path string) i18n.Text { return p.Packages.Reports.FieldLabel(report.Service.Name, path) }
	return r.RenderStatus(w, status, schemas.Fit(report))
}

func (p *Pages) saveChoices(w http.ResponseWriter, r *site.Request) error {
	service, stored, err := p.stored(r)
	if err != nil {
		return err
	}
	stored.Choices = soap.Choices{
		Service: service.Name, Operations: posted(r, schemas.OperationInput), Names: posted(r, schemas.NameInput), Values: posted(r, schemas.ValueInput),
	}
	edited := stored
	edited.Revision = r.Int("revision")
	if err := p.Packages.Choose(r.Context(), r.Actor, edited); err != nil {
		status, e := site.Explain(err)
		if e.Kind != fault.Invalid && e.Kind != fault.Conflict {
			return err
		}
		return p.renderFit(w, r, status, schemas.Report{Service: service, Package: stored, Refusal: e.Message})
	}
	return r.Done(w, r.To("schemas", service.Name, stored.Version), i18n.T("Die Zuordnungen sind gespeichert.", "The choices are saved."))
}

// posted returns the filled inputs whose names have a prefix, by the rest of the name.
func posted(r *site.Request, prefix string) map[string]string {
	values := map[string]string{}
	for name := range r.PostForm {
		value := strings.TrimSpace(r.PostFormValue(name))
		if key, ok := strings.CutPrefix(name, prefix); ok && value != "" {
			values[key] = value
		}
	}
	return values
}

func (p *Pages) exportChoices(w http.ResponseWriter, r *site.Request) error {
	_, stored, err := p.stored(r)
	if err != nil {
		return err
	}
	return site.Download(w, xsd.ChoicesFile, "application/json", stored.Choices.File())
}

func (p *Pages) importChoices(w http.ResponseWriter, r *site.Request) error {
	service, stored, err := p.stored(r)
	if err != nil {
		return err
	}
	to := r.To("schemas", service.Name, stored.Version)
	_, content, err := r.File("choices")
	if err == nil {
		stored.Choices, err = soap.ParseChoices(content)
	}
	if err == nil {
		err = p.Packages.Choose(r.Context(), r.Actor, stored)
	}
	return r.Outcome(w, to, err, i18n.T("Die Zuordnungen sind importiert.", "The choices are imported."))
}

// downloadPackage includes the choices, so that the archive serves for --schema and for another tenant as it is.
func (p *Pages) downloadPackage(w http.ResponseWriter, r *site.Request) error {
	_, stored, err := p.stored(r)
	if err != nil {
		return err
	}
	files, err := p.Packages.Files(r.Context(), stored)
	if err != nil {
		return err
	}
	files[xsd.ChoicesFile] = stored.Choices.File()
	return site.Download(w, fmt.Sprintf("%s-schema-%d.zip", stored.Service, stored.Version), "application/zip", files.Zip())
}
