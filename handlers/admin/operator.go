package admin

import (
	"net/http"

	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
)

func (p *Pages) showOperations(w http.ResponseWriter, r *site.Request) (err error) {
	view := admin.OperatorView{Version: p.Version, Mail: p.Watch.Mail != nil}
	if p.Watch.Backups != nil {
		view.BackupEvery = p.Watch.Backups.Every
	}
	if view.Status, err = p.Watch.Status(r.Context()); err != nil {
		return err
	}
	return r.Render(w, admin.Operator(view))
}
