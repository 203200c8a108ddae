package files

import (
	"errors"
	"io"
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/files"
)

// MaxUpload is the largest file together with the form around it.
const MaxUpload = sheet.MaxBytes + site.MaxForm

// Receive stores the file in a multipart form's field "file" as it streams in,
// and prepares its import. The form's field "kind" may stand before or after it.
func Receive(service *imports.Service, by account.Actor, r *http.Request, o imports.Options) (u imports.Upload, err error) {
	if r.ContentLength > MaxUpload {
		return u, sheet.TooLarge()
	}
	ctx := r.Context()
	noFile := site.NoFile("file")
	form, err := r.MultipartReader()
	if err != nil {
		return u, noFile
	}
	for {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF) && u.Digest != "":
			return u, service.Prepare(ctx, by, &u, o)
		case err != nil || part.FormName() == "file" && (u.Digest != "" || part.FileName() == ""):
			return u, errors.Join(noFile, service.Drop(ctx, u))
		case part.FormName() == "file":
			if u, err = service.Receive(ctx, by, part.FileName(), part); err != nil {
				return u, err
			}
		case part.FormName() == "kind":
			const longestName = 100
			kind, _ := io.ReadAll(io.LimitReader(part, longestName)) // NextPart fails too
			o.Kind = string(kind)
		}
	}
}

func (p *Pages) upload(w http.ResponseWriter, r *site.Request) error {
	u, err := Receive(p.Imports, r.Actor, r.Request, imports.Options{Attended: true})
	if err != nil {
		return p.renderList(w, r, err)
	}
	imp, err := p.Imports.Begin(r.Context(), r.Actor, u)
	if err != nil {
		return err
	}
	return r.Redirect(w, r.To("imports", imp.ID))
}

func (p *Pages) list(w http.ResponseWriter, r *site.Request) error {
	return p.renderList(w, r, nil)
}

func (p *Pages) renderList(w http.ResponseWriter, r *site.Request, problem error) error {
	const shown = 25
	found, err := p.Imports.List(r.Context(), r.Actor, int64(r.Position("before")), shown+1)
	if err != nil {
		return err
	}
	view := files.ListView{Kinds: p.Imports.Kinds(r.Actor.Tenant)}
	view.Imports, view.Pages = site.ByKey(r, "before", found, shown, func(imp imports.Import) int64 { return imp.ID })
	return r.RenderRefusal(w, problem, func(reason i18n.Text) templ.Component { return files.List(view, reason) })
}
