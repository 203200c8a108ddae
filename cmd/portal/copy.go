package main

import (
	"errors"
	"fmt"
	"os"

	"meldeportal/cmd/portal/app"
	"meldeportal/repo"
)

type copyCommand struct {
	Data     string `help:"The folder of the SQLite installation. Stop its portal first." default:"data" placeholder:"DIR"`
	Database string `help:"The empty PostgreSQL database to fill." required:"" placeholder:"URL"`
}

func (c *copyCommand) Run(con console) error {
	config := app.Config{Data: c.Data}
	if _, err := os.Stat(config.DatabaseFile()); err != nil {
		return err
	}
	if !repo.IsPostgres(c.Database) {
		return errors.New("--database must be a postgres:// URL")
	}
	if _, err := os.Stat(config.DemoMark()); err == nil {
		return fmt.Errorf("%s holds a demo, whose accounts have public passwords", c.Data)
	}
	source, err := repo.Open(con.ctx, config.DatabaseFile())
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := repo.Open(con.ctx, c.Database)
	if err != nil {
		return err
	}
	defer target.Close()
	tables, err := source.CopyTo(con.ctx, target)
	if err != nil {
		return fmt.Errorf("nothing was copied: %w", err)
	}
	for _, t := range tables {
		fmt.Fprintf(con.stdout, "%10d %s\n", t.Rows, t.Table)
	}
	fmt.Fprintf(con.stdout, "Every row was read back and is the same. Serve with --database, and give every process the key file %s.\n"+
		"Do not start the SQLite installation again: both would deliver the same reports.\n", config.KeyFile())
	return nil
}
