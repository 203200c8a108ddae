package main

import (
	"errors"
	"fmt"
	"os"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/account"
	"meldeportal/repo"
)

type backupCommand struct {
	installation
	File string `arg:"" help:"The file to write. It must not exist."`
}

func (c *backupCommand) Run(con console) error {
	if c.Database != "" {
		return errors.New("a PostgreSQL database is backed up with pg_dump; see docs/operations.md")
	}
	if err := c.exists(); err != nil {
		return err
	}
	if err := repo.Backup(con.ctx, c.config().DatabaseFile(), c.File); err != nil {
		return err
	}
	fmt.Fprintf(con.stdout, "Wrote %s. The key file %s is not in it; keep a copy of that somewhere else.\n", c.File, c.config().KeyFile())
	return nil
}

type restoreCommand struct {
	installation
	File     string `arg:"" optional:"" help:"The backup."`
	Replace  bool   `help:"Replace the database that is in the data folder. It is moved aside, not deleted."`
	MarkOnly bool   `help:"Copy nothing, and only note that the database was restored by other means, such as pg_restore."`
}

func (c *restoreCommand) Run(con console) error {
	config := c.config()
	switch {
	case c.MarkOnly == (c.File != ""):
		return errors.New("name either a backup or --mark-only")
	case c.MarkOnly:
		if err := c.mark(con); err != nil {
			return err
		}
	case c.Database != "":
		return errors.New("a PostgreSQL database is restored with pg_restore; then run this command with --mark-only")
	case c.exists() == nil && !c.Replace:
		return fmt.Errorf("%s has a database already, and nothing was changed; choose an empty folder, or add --replace", c.Data)
	default:
		if err := os.MkdirAll(c.Data, 0o700); err != nil {
			return err
		}
		aside, err := repo.Restore(con.ctx, c.File, config.DatabaseFile())
		if err != nil {
			return err
		}
		if aside != "" {
			fmt.Fprintf(con.stdout, "The earlier database is now %s.\n", aside)
		}
	}
	fmt.Fprintln(con.stdout, "Restored. At its next start, the portal asks about every report that was waiting before it sends any.")
	if _, err := os.Stat(config.KeyFile()); err != nil {
		fmt.Fprintf(con.stdout, "Before that, put the key file at %s.\n", config.KeyFile())
	}
	return nil
}

// mark opens the database alone, since a new machine may not have the key file yet.
func (c *restoreCommand) mark(con console) error {
	if err := c.exists(); err != nil {
		return err
	}
	db, err := repo.Open(con.ctx, c.config().Source())
	if err != nil {
		return err
	}
	return errors.Join(db.MarkRestored(con.ctx), db.Close())
}

type exportCommand struct {
	installation
	Tenant string `arg:"" help:"The tenant's short name."`
	File   string `arg:"" help:"The ZIP file to write. It must not exist."`
}

func (c *exportCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		tenant, err := findTenant(con, portal, c.Tenant)
		if err != nil {
			return err
		}
		file, err := os.OpenFile(c.File, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		if err := errors.Join(portal.Evidence.Export(con.ctx, account.CommandLine(tenant), file), file.Close()); err != nil {
			return errors.Join(err, os.Remove(c.File))
		}
		fmt.Fprintf(con.stdout, "Wrote %s.\n", c.File)
		return nil
	})
}
