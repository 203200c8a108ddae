package main

import (
	"errors"
	"fmt"
	"os"

	"meldeportal/cmd/portal/app"
)

type operatorCommands struct {
	Backup  backupCommand  `cmd:"" help:"Write a consistent copy of the SQLite database, also while the portal runs."`
	Restore restoreCommand `cmd:"" help:"Put a backup in place. What may have been sent since is then asked about, not sent again."`
	Verify  verifyCommand  `cmd:"" help:"Check the database and the audit chain. Exit 0: intact; 1: not."`
	Export  exportCommand  `cmd:"" help:"Write all of one tenant's data to a ZIP file."`
	Key     keyCommands    `cmd:"" help:"Rotate or replace the key."`
	User    userCommands   `cmd:"" help:"List accounts, and let someone back in."`
}

// installation is the flags by which an operator's command finds the portal's data.
type installation struct {
	Data     string `help:"The portal's data folder." default:"data" placeholder:"DIR"`
	Database string `help:"A postgres:// URL. Default: SQLite, in the data folder." placeholder:"URL"`
	Key      string `help:"The key file. Default: portal.key in the data folder." placeholder:"FILE"`
}

func (i installation) config() app.Config {
	return app.Config{Data: i.Data, Database: i.Database, Key: i.Key, Version: version}
}

// exists keeps a mistyped folder from becoming a new, empty installation.
func (i installation) exists() error {
	if _, err := os.Stat(i.config().DatabaseFile()); i.Database == "" && err != nil {
		return fmt.Errorf("there is no database in %s; name the portal's folder with --data", i.Data)
	}
	return nil
}

// with opens the installation, without running its jobs, for one piece of work.
func (i installation) with(con console, work func(*app.App) error) error {
	if err := i.exists(); err != nil {
		return err
	}
	portal, err := app.Open(con.ctx, i.config(), con.log)
	if err != nil {
		return err
	}
	return errors.Join(work(portal), portal.DB.Close())
}
