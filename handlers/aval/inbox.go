package aval

import (
	"net/http"

	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/aval"
	"meldeportal/web/templates/home"
	"meldeportal/web/templates/ui"
)

func (p *Pages) inbox(w http.ResponseWriter, r *site.Request) error {
	piles, err := p.AvaL.Inbox(r.Context(), r.Actor)
	if err != nil {
		return err
	}
	views := make([]view.PileView, len(piles))
	for i, pile := range piles {
		views[i] = view.PileView{Pile: pile, Book: p.book(pile.Kind).View()}
	}
	return r.Render(w, view.Inbox(views))
}

// Tasks returns the inbox's piles for the start page.
func (p *Pages) Tasks(r *site.Request) ([]home.Task, error) {
	piles, err := p.AvaL.Inbox(r.Context(), r.Actor)
	var tasks []home.Task
	for _, pile := range piles {
		task := home.Task{Count: pile.Count, Label: pile.Title, About: i18n.Same("AvaL"), Tone: ui.Info, URL: r.To("aval", "inbox")}
		if pile.Trouble {
			task.Tone = ui.Bad
		}
		tasks = append(tasks, task)
	}
	return tasks, err
}

// Preparations returns what a tenant needs before its first matching, for the start page.
func (p *Pages) Preparations(r *site.Request) ([]home.Step, error) {
	partners, err := p.AvaL.Partners.All(r.Context(), r.Actor.Tenant.ID)
	return []home.Step{{
		Label: i18n.T("AvaL-Partner einrichten", "Set up an AvaL partner"), URL: r.To("aval", "partners"), ForAdmin: true, Done: len(partners) > 0,
	}}, err
}
