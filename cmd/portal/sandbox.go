package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/sandbox"
)

type sandboxCommand struct {
	Listen string        `help:"The address to listen on." default:"127.0.0.1:8081" placeholder:"ADDR"`
	Data   string        `help:"The folder for the sandbox's state." default:"sandbox-data" placeholder:"DIR"`
	URL    string        `help:"The address at which the portal reaches the sandbox. Default: http:// and the address it listens on." env:"PORTAL_SANDBOX_URL"`
	Think  time.Duration `help:"How long the EDM takes over a protocol." default:"1s"`
}

func (c *sandboxCommand) Run(con console) error {
	if err := os.MkdirAll(c.Data, 0o700); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(con.ctx, "tcp", c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	url := strings.TrimSuffix(cmp.Or(c.URL, app.LocalURL(listener)), "/")
	services, err := sandbox.Open(con.ctx, sandbox.Options{Dir: c.Data, URL: url, Think: c.Think, Clock: time.Now})
	if err != nil {
		return err
	}
	server := app.Serve(listener, services, con.log)
	fmt.Fprintf(con.stdout, "The sandbox runs at %s\nStart the portal with --sandbox-url %[1]s\n", url)
	return errors.Join(server.Wait(con.ctx), server.Stop(con.ctx), services.Close())
}
