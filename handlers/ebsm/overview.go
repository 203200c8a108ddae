package ebsm

import (
	"fmt"
	"slices"
	"strings"

	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

// Overview is the area's share of the start page and the completeness view.
type Overview struct {
	Directory *directory.Service
	Keys      ebsm.KeyReader
}

// Preparations are what a tenant needs before its first note.
func (Overview) Preparations(r *site.Request) ([]home.Step, error) {
	return []home.Step{{
		Label: i18n.T("Eigene GLN eintragen", "Enter your own GLN"), URL: r.To("settings"), ForAdmin: true, Done: r.Actor.Tenant.Settings.Has("ebsm.gln"),
	}}, nil
}

// Gaps finds the serials that are missing in the numbers of the tenant and its sites.
func (o Overview) Gaps(r *site.Request, year int) ([]home.Gap, error) {
	const mostRuns = 200
	tenant := r.Actor.Tenant
	sites, err := o.Directory.Book(r.Context(), tenant.ID, directory.Sites)
	if err != nil {
		return nil, err
	}
	own := []string{tenant.Settings.Get("ebsm.gln")}
	for _, e := range sites.Entries {
		if gln := e.Values.Get("gln"); !slices.Contains(own, gln) {
			own = append(own, gln)
		}
	}
	found, err := ebsm.Gaps(r.Context(), o.Keys, tenant.ID, own, year, mostRuns)
	gap := home.Gap{Label: i18n.T("Lücken in den Begleitscheinnummern", "Gaps in the note numbers")}
	runs := map[string][]string{}
	for _, g := range found {
		gap.Count += g.To - g.From + 1
		run := fmt.Sprint(g.From)
		if g.To > g.From {
			run += fmt.Sprint("–", g.To)
		}
		runs[g.GLN] = append(runs[g.GLN], run)
	}
	for _, gln := range own {
		if len(runs[gln]) > 0 {
			gap.Details = append(gap.Details, "GLN "+gln+": "+strings.Join(runs[gln], ", "))
		}
	}
	if len(found) == mostRuns {
		gap.Details = append(gap.Details, i18n.T("Das sind nur die ersten %d Lücken.", "These are only the first %d gaps.").With(mostRuns).In(r.Lang()))
	}
	return []home.Gap{gap}, err
}
