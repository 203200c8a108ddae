// Command portal is Meldeportal: the server, its sandbox and its tools for files.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// version is set when a release is built.
var version = "dev"

type commands struct {
	Demo    demoCommand    `cmd:"" help:"Run portal, sandbox and fictional data in one process."`
	Serve   serveCommand   `cmd:"" help:"Run the portal."`
	Sandbox sandboxCommand `cmd:"" help:"Run the stand-ins for the outside services."`
	fileCommands
	operatorCommands
	Copy copyCommand `cmd:"" help:"Move an installation from SQLite to PostgreSQL, and verify the copy."`

	LogLevel slog.Level       `help:"debug, info, warn or error." default:"info" placeholder:"LEVEL"`
	Version  kong.VersionFlag `help:"Print the version." env:"-"`
}

// console is what a command runs with.
type console struct {
	ctx            context.Context
	stdout, stderr io.Writer
	log            *slog.Logger
}

// exit is an error that sets the exit code. Without a cause, nothing is printed.
type exit struct {
	code  int
	cause error
}

func (e exit) Error() string { return fmt.Sprint(e.cause) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func newParser(cli *commands, options ...kong.Option) *kong.Kong {
	return kong.Must(cli, append(options, kong.Name("portal"), kong.DefaultEnvars("PORTAL"), kong.Vars{"version": version},
		kong.Description("Meldeportal enters, checks and delivers statutory reports."))...)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	const usage = 2
	var cli commands
	chosen, err := newParser(&cli, kong.Writers(stdout, stderr)).Parse(args)
	if err != nil {
		fmt.Fprintf(stderr, "portal: %v (see portal --help)\n", err)
		return usage
	}
	log := slog.New(slog.NewJSONHandler(stderr, &slog.HandlerOptions{Level: cli.LogLevel}))
	if err = chosen.Run(console{ctx, stdout, stderr, log}); err == nil {
		return 0
	}
	failure, ok := errors.AsType[exit](err)
	if !ok {
		failure = exit{1, err}
	}
	if failure.cause != nil {
		fmt.Fprintln(stderr, "portal:", failure.cause)
	}
	return failure.code
}
