package main

import (
	"errors"
	"fmt"
	"net"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/demo"
)

type demoCommand struct {
	Listen  string `help:"The address to listen on." default:"127.0.0.1:8080" placeholder:"ADDR"`
	Data    string `help:"The folder for the demo's data; delete it to start afresh." default:"demo-data" placeholder:"DIR"`
	Records int    `help:"Add this many generated records." placeholder:"N"`
}

func (c *demoCommand) Run(con console) error {
	listener, err := new(net.ListenConfig).Listen(con.ctx, "tcp", c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	d, err := demo.Start(con.ctx, listener, con.log, demo.Options{
		Config: app.Config{Data: c.Data, Version: version}, Think: 800 * time.Millisecond, Stories: true, Records: c.Records,
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(con.stdout, "The demo runs at %s\nIts sandbox, where you can make services fail, is at %s/\n", d.URL, d.SandboxURL)
	return errors.Join(d.Server.Wait(con.ctx), d.Stop(con.ctx))
}
