package demo

import (
	"context"
	"fmt"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/imports"
	"meldeportal/domain/token"
)

func (d *Demo) api() part { return part{resume: d.issueTokens, tell: d.uploadNotes} }

// issueTokens gives each tenant a token for demo.json, unless the one there still works.
func (d *Demo) issueTokens(ctx context.Context) error {
	for slug, login := range d.Info.Tenants {
		if _, _, err := d.Tokens.Admit(ctx, login.APIToken); err == nil {
			continue
		}
		admin, err := d.Actor(ctx, slug, account.Admin)
		if err != nil {
			return err
		}
		if login.APIToken, err = d.Tokens.Make(ctx, admin, "demo.json", account.Clerk, d.Clock.Today().AddDays(token.LongestDays)); err != nil {
			return err
		}
	}
	return nil
}

// uploadNotes leaves a table with the usual mistakes waiting in the preview.
func (d *Demo) uploadNotes(ctx context.Context) error {
	s := d.Story(ctx, Waste, account.Clerk)
	table := "Wiegeliste\n\nNummer;Abfallart;Masse (kg);Bestimmungsart;Übergeber-GLN;Absendeort-PLZ;Übernehmer-GLN;Empfangsort-PLZ;Transporteur-GLN;Transportart;Transportbeginn;Empfang\n"
	for i, row := range [][3]string{
		{"54102", "860", "9008390167465"}, {"35322", "1.240", "9008390167465"}, {"54930", "75", "9,00839E+12"}, {"55502", "310", "9008390167465"},
	} {
		table += fmt.Sprintf("%d;%s;%s;Messung;%s;4840;%s;4860;9008390233214;Straße;%s;%[6]s\n", 801+i, row[0], row[1], row[2], WasteGLN, s.Day(i-5))
	}
	s.Do(func() error {
		_, err := d.Imports.Run(ctx, s.By, "wiegeliste.csv", strings.NewReader(table), imports.Options{Attended: true})
		return err
	})
	return s.Err
}
