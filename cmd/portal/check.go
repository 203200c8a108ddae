package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// The exit codes of the commands for files.
const (
	exitErrors     = 1
	exitUnreadable = 2
)

type fileCommands struct {
	Check checkCommand `cmd:"" help:"Check a file offline. Exit 0: no errors; 1: errors; 2: unreadable."`
}

type checkCommand struct {
	JSON bool      `help:"Print the result as JSON."`
	Lang i18n.Lang `help:"The language of the messages." enum:"de,en" default:"en"`
	File string    `arg:"" help:"The file; its kind is recognised by its content."`
}

const leftOut = "Rules that need stored records or the programme catalogue were left out."

func (c *checkCommand) Run(con console) error {
	file, err := os.Open(c.File)
	if err != nil {
		return exit{exitUnreadable, err}
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > soap.MaxBytes {
		return exit{exitUnreadable, soap.TooLarge()}
	}
	a := app.Offline()
	result, err := intake.Checker{Kinds: a.Reports.Kind, Formats: a.Formats, Sources: a.Sources, Today: a.Clock.Today()}.Check(con.ctx, file)
	if err != nil {
		return exit{exitUnreadable, err}
	}
	if c.JSON {
		err = c.printJSON(con.stdout, result)
	} else {
		c.printText(con.stdout, result)
	}
	if err == nil && result.HasErrors() {
		return exit{code: exitErrors}
	}
	return err
}

func (c *checkCommand) printText(w io.Writer, result intake.Result) {
	count := map[rule.Severity]int{}
	for _, f := range result.Findings {
		count[f.Severity]++
		place := "file"
		if f.Record > 0 {
			place = fmt.Sprint("record ", f.Record)
		}
		if f.Field != "" {
			place += ", " + f.Label.In(c.Lang)
		}
		fmt.Fprintf(w, "%s %s: %s: %s\n", f.Severity, f.Rule, place, f.Message.In(c.Lang))
	}
	fmt.Fprintf(w, "%s: records: %d, errors: %d, warnings: %d\n%s\n", result.Kind, result.Records, count[rule.Error], count[rule.Warning], leftOut)
}

func (c *checkCommand) printJSON(w io.Writer, result intake.Result) error {
	type finding struct {
		Rule     string        `json:"rule"`
		Severity rule.Severity `json:"severity"`
		Record   int           `json:"record"`
		Field    string        `json:"field"`
		Message  string        `json:"message"`
	}
	findings := []finding{}
	for _, f := range result.Findings {
		findings = append(findings, finding{f.Rule, f.Severity, f.Record, f.Field, f.Message.In(c.Lang)})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(map[string]any{"kind": result.Kind, "records": result.Records, "findings": findings, "note": leftOut})
}
