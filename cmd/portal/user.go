package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/account"
	"meldeportal/domain/fault"
)

type userCommands struct {
	List     listUsersCommand `cmd:"" help:"List all accounts with their roles."`
	Reset    resetCommand     `cmd:"" help:"End an account's logins and waiting times, and print a one-time link for a new password."`
	Invite   inviteCommand    `cmd:"" help:"Print a one-time link that gives a person a role in a tenant."`
	Grant    grantCommand     `cmd:"" help:"Give an existing account a role in a tenant, also where it was disabled."`
	Operator operatorCommand  `cmd:"" help:"Make an account an operator."`
}

// linkBase is the flag of the commands that print a link.
type linkBase struct {
	URL string `help:"The address at which users reach the portal." default:"http://127.0.0.1:8080"`
}

func (l linkBase) print(con console, h account.Handover) {
	fmt.Fprintf(con.stdout, "This link works once, until %s:\n%s%s\n", h.ExpiresAt.Format("2006-01-02 15:04 MST"), strings.TrimSuffix(l.URL, "/"), h.URL)
}

// membership is the arguments that name a person's role in a tenant.
type membership struct {
	Email  string `arg:"" help:"The person's e-mail address."`
	Tenant string `arg:"" help:"The tenant's short name."`
	Role   string `arg:"" help:"reader, clerk or admin." enum:"reader,clerk,admin"`
}

func findTenant(con console, portal *app.App, slug string) (account.Tenant, error) {
	tenant, err := portal.Accounts.TenantBySlug(con.ctx, slug)
	if fault.Is(err, fault.NotFound) {
		err = fmt.Errorf("there is no tenant %q", slug)
	}
	return tenant, err
}

type listUsersCommand struct{ installation }

func (c *listUsersCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		accounts, err := portal.Accounts.Users(con.ctx)
		if err != nil {
			return err
		}
		table := tabwriter.NewWriter(con.stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "ID\tE-MAIL\tNAME\tSECOND FACTOR\tROLES")
		for _, a := range accounts {
			var roles []string
			if a.User.Operator {
				roles = append(roles, "operator")
			}
			for _, m := range a.Memberships {
				roles = append(roles, m.Tenant.Slug+":"+string(m.Role))
			}
			fmt.Fprintf(table, "%d\t%s\t%q\t%t\t%s\n", a.User.ID, a.User.Email, a.User.Name, a.User.TOTP, strings.Join(roles, " "))
		}
		return table.Flush()
	})
}

type resetCommand struct {
	installation
	linkBase
	Email      string `arg:"" help:"The account's e-mail address."`
	AllFactors bool   `help:"Also remove the second factor and the link to the single sign-on."`
}

func (c *resetCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		user, err := portal.Accounts.UserByEmail(con.ctx, c.Email)
		if err != nil {
			return err
		}
		handover, err := portal.Accounts.Rescue(con.ctx, user, c.AllFactors)
		if err == nil {
			c.print(con, handover)
		}
		return err
	})
}

type inviteCommand struct {
	installation
	linkBase
	membership
	Name string `help:"The person's name." required:""`
}

func (c *inviteCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		tenant, err := findTenant(con, portal, c.Tenant)
		if err != nil {
			return err
		}
		handover, err := portal.Accounts.Invite(con.ctx, account.CommandLine(tenant), account.Person{Email: c.Email, Name: c.Name}, account.Role(c.Role))
		if err == nil {
			c.print(con, handover)
		}
		return err
	})
}

type grantCommand struct {
	installation
	membership
}

func (c *grantCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		tenant, err := findTenant(con, portal, c.Tenant)
		if err != nil {
			return err
		}
		user, err := portal.Accounts.UserByEmail(con.ctx, c.Email)
		if err != nil {
			return err
		}
		return portal.Accounts.Grant(con.ctx, tenant, user, account.Role(c.Role))
	})
}

type operatorCommand struct {
	installation
	Email  string `arg:"" help:"The account's e-mail address."`
	Revoke bool   `help:"Take the right away instead."`
}

func (c *operatorCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		user, err := portal.Accounts.UserByEmail(con.ctx, c.Email)
		if err != nil {
			return err
		}
		return portal.Accounts.SetOperator(con.ctx, user, !c.Revoke)
	})
}
