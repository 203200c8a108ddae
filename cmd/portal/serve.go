package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"

	"meldeportal/cmd/portal/app"
)

type serveCommand struct {
	Listen string `help:"The address to listen on." default:"127.0.0.1:8080" placeholder:"ADDR"`
	Dir    string `name:"data" help:"The folder for the database." default:"data" placeholder:"DIR"`
	app.Config
}

func (c *serveCommand) Run(con console) error {
	c.Data, c.Version = c.Dir, version
	if _, err := os.Stat(c.DemoMark()); err == nil {
		return fmt.Errorf("%s holds a demo, whose accounts have public passwords; choose another folder with --data", c.Data)
	}
	listener, err := new(net.ListenConfig).Listen(con.ctx, "tcp", c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	local := app.LocalURL(listener)
	if c.TLSCert != "" {
		local = strings.Replace(local, "http", "https", 1)
	}
	c.URL, c.SandboxURL = strings.TrimSuffix(cmp.Or(c.URL, local), "/"), strings.TrimSuffix(c.SandboxURL, "/")
	if err := c.Check(); err != nil {
		return err
	}
	if address, _ := listener.Addr().(*net.TCPAddr); strings.HasPrefix(c.URL, "http://") && !address.IP.IsLoopback() {
		con.log.Warn("passwords will cross the network unencrypted: use --tls-cert, or a proxy and an https:// --url")
	}
	if listener, err = c.WithTLS(listener, con.log); err != nil {
		return err
	}
	portal, err := app.Open(con.ctx, c.Config, con.log)
	if err != nil {
		return err
	}
	link, err := portal.Accounts.SetupLink(con.ctx)
	if err != nil {
		return errors.Join(err, portal.DB.Close())
	}
	if link != "" {
		fmt.Fprintf(con.stdout, "Create the first administrator at this link. It works once, within 24 hours:\n%s\n", link)
	}
	server, err := portal.Start(con.ctx, listener, portal.Handler)
	if err != nil {
		return errors.Join(err, portal.DB.Close())
	}
	portal.Ready.Store(true)
	con.log.Info("serving", "url", c.URL, "version", version)
	return errors.Join(server.Wait(con.ctx), portal.Stop(con.ctx, server))
}
