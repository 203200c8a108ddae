package ebsm

import (
	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
)

func (p *Pages) listTools(r *site.Request, b *records.Book) (templ.Component, error) {
	if b != p.book || !r.Actor.Role.Includes(account.Clerk) {
		return nil, nil
	}
	return view.ListTools(), nil
}

func printButton(*site.Request, *records.Book) (templ.Component, error) {
	return view.PrintTicked(), nil
}

func (p *Pages) actions(_ *site.Request, note report.Record) (templ.Component, error) {
	return view.Actions(note), nil
}

func (p *Pages) collision(r *site.Request, note report.Record) (templ.Component, error) {
	collides, err := p.Desk.Collides(r.Context(), r.Actor.Tenant, note)
	if !collides || !r.Actor.MayWrite(note.Scope) {
		return nil, err
	}
	return view.Collision(note), err
}

func (p *Pages) chain(r *site.Request, note report.Record) (templ.Component, error) {
	chain, err := p.Desk.ChainOf(r.Context(), note)
	if len(chain.Notes) == 0 && note.Values().Rows("intermediates") == 0 {
		return nil, err
	}
	return view.Chain(note, chain), err
}

func (p *Pages) parts(r *site.Request, note report.Record) (templ.Component, error) {
	notes, err := p.Desk.SplitOf(r.Context(), note)
	if len(notes) == 0 {
		return nil, err
	}
	return view.Parts(note, notes), err
}

func (p *Pages) deadlines(_ *site.Request, note report.Record) (templ.Component, error) {
	if note.Date == "" || note.State == report.Cancelled {
		return nil, nil
	}
	return view.Deadlines(note), nil
}
