package main

import (
	"fmt"

	"meldeportal/cmd/portal/app"
)

type verifyCommand struct{ installation }

func (c *verifyCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		found := 0
		report := func(where string, problems ...string) {
			for _, problem := range problems {
				found++
				fmt.Fprintf(con.stdout, "PROBLEM %s: %s\n", where, problem)
			}
		}
		damage, err := portal.DB.Damage(con.ctx)
		if err != nil {
			return fmt.Errorf("the database is damaged: %w", err)
		}
		report("database", damage...)
		secrets, err := portal.DB.Secrets(con.ctx)
		if err != nil {
			return err
		}
		for _, s := range secrets {
			if _, err := portal.Vault.Unseal(s.Tenant, s.Purpose, s.Sealed); err != nil {
				report("secrets", err.Error())
			}
		}
		tenants, err := portal.Accounts.Tenants(con.ctx)
		if err != nil {
			return err
		}
		for _, t := range tenants {
			chain, err := portal.Evidence.Verify(con.ctx, t.ID)
			if err != nil {
				return err
			}
			fmt.Fprintf(con.stdout, "%s: the audit trail ends at entry %d, MAC %x\n", t.Slug, chain.Last.Number, chain.Last.MAC)
			if chain.Unproven > 0 {
				fmt.Fprintf(con.stdout, "%s: entries 1 to %d cannot be proved, because their key was lost\n", t.Slug, chain.Unproven)
			}
			report(t.Slug, chain.Problems...)
		}
		if found > 0 {
			return fmt.Errorf("problems found: %d", found)
		}
		fmt.Fprintln(con.stdout, "No problems found.")
		return nil
	})
}
