package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/vault"
	"meldeportal/repo"
)

type keyCommands struct {
	Rotate  rotateCommand  `cmd:"" help:"Add a key to the key file and encrypt every secret anew. The portal may run, and an interruption does no harm."`
	Replace replaceCommand `cmd:"" help:"Go on without a key file that is lost for good. Stored credentials and authenticator secrets are deleted, and the audit trail so far can no longer be proved. Records stay."`
}

type rotateCommand struct{ installation }

func (c *rotateCommand) Run(con console) error {
	return c.with(con, func(portal *app.App) error {
		n, err := portal.Vault.Rotate(con.ctx)
		if err != nil {
			return fmt.Errorf("the rotation stopped; every secret still opens, so run it again: %w", err)
		}
		fmt.Fprintf(con.stdout, "Secrets encrypted anew: %d. Make a new copy of %s now; its earlier lines are only for earlier backups.\n", n, portal.KeyFile())
		return noteKey(con.ctx, portal.DB, portal.Trail, audit.KeyRotated)
	})
}

func noteKey(ctx context.Context, db *repo.DB, trail *audit.Trail, action string) error {
	tenants, err := db.Tenants(ctx)
	for _, t := range tenants {
		if err := trail.Record(ctx, account.CommandLine(t).Entry(action, audit.KeySubject, 0, "")); err != nil {
			return err
		}
	}
	return err
}

type replaceCommand struct {
	installation
	DeleteSecrets bool `help:"Yes, delete all stored credentials and authenticator secrets." required:""`
}

func (c *replaceCommand) Run(con console) error {
	config := c.config()
	if err := c.exists(); err != nil {
		return err
	}
	if _, err := os.Stat(config.KeyFile()); err == nil {
		return fmt.Errorf("%s exists, and nothing was changed; if it is the wrong file, move it away first", config.KeyFile())
	}
	if !c.DeleteSecrets {
		return errors.New("nothing was changed without --delete-secrets")
	}
	db, err := repo.Open(con.ctx, config.Source())
	if err != nil {
		return err
	}
	defer db.Close()
	if err := db.InTx(con.ctx, 0, func(ctx context.Context) error {
		if err := db.DropSecrets(ctx); err != nil {
			return err
		}
		keys, err := vault.Open(ctx, config.KeyFile(), db)
		if err != nil {
			return err
		}
		return noteKey(ctx, db, app.NewTrail(db, time.Now, keys), audit.KeyReplaced)
	}); err != nil {
		return err
	}
	fmt.Fprintf(con.stdout, "Made %s. Administrators must set up their connections again, and users of an authenticator app need a recovery code.\n", config.KeyFile())
	return nil
}
