package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
)

// The exit codes of the commands for files.
const (
	exitErrors     = 1
	exitUnreadable = 2
)

type fileCommands struct {
	Check   checkCommand   `cmd:"" help:"Check a file offline. Exit 0: no errors; 1: errors; 2: unreadable."`
	Convert convertCommand `cmd:"" help:"Write a file's records as the authority's upload XML. With errors it writes nothing."`
}

type fileFlags struct {
	JSON     bool      `help:"Print the findings as JSON."`
	Lang     i18n.Lang `help:"The language of the messages." enum:"de,en" default:"en"`
	Codelist []string  `help:"A code list to use in place of its starter list: genericode, CSV or XLSX. May be repeated." placeholder:"FILE" sep:"none"`
	Schema   string    `help:"The authority's schema package to follow: a ZIP archive, a folder or one file." placeholder:"PATH"`
	File     string    `arg:"" help:"CSV, XLSX or XML; its kind is recognised by its content."`
}

type checkCommand struct{ fileFlags }

func (c *checkCommand) Run(con console) error {
	var pack func([]byte) error
	if c.Schema != "" { // only a packed record can be held against the schema
		pack = func([]byte) error { return nil }
	}
	result, err := c.examine(con, pack)
	if err != nil {
		return err
	}
	return c.report(con.stdout, result)
}

// examine checks the file, and if it has no errors and pack is set, hands that its upload files.
func (c *fileFlags) examine(con console, pack func([]byte) error) (result intake.Result, err error) {
	defer func() {
		if e := fault.From(err); e.Kind != fault.Internal && c.Lang == i18n.DE {
			err = exit{exitUnreadable, errors.New(e.Message.DE)}
		} else if err != nil {
			err = exit{exitUnreadable, err}
		}
	}()
	// The findings are kept until the end, and the collector would otherwise let the heap grow to twice their size.
	const softLimit = 200 << 20
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(softLimit))
	a := app.Offline()
	warnings, err := c.prepare(a)
	if err != nil {
		return result, err
	}
	file, closeFile, err := open(c.File)
	if err != nil {
		return result, err
	}
	defer closeFile()
	if result, err = a.Files.Check(con.ctx, file, a.Clock.Today()); err != nil {
		return result, err
	}
	if pack != nil && !result.HasErrors() && result.Kind == result.Layout.Area {
		err = a.Files.Convert(con.ctx, file, &result, a.Clock.Today(), a.Reports.Packer, pack)
	}
	for _, f := range warnings {
		result.Findings = append(result.Findings, intake.Finding{Finding: f})
	}
	return result, err
}

func (c *fileFlags) prepare(a *app.App) (rule.Findings, error) {
	for _, path := range c.Codelist {
		file, closeFile, err := open(path)
		if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(io.NewSectionReader(file, 0, file.Size()))
		if closeFile(); err == nil {
			err = a.Lists.Load(filepath.Base(path), content)
		}
		if err != nil {
			return nil, fmt.Errorf("--codelist %s: %w", path, err)
		}
	}
	if c.Schema == "" {
		return nil, nil
	}
	return a.UseSchema(c.Schema)
}

// open returns a file that can be read more than once. A pipe, such as /dev/stdin, is read into memory.
func open(path string) (content sheet.File, closeFile func(), err error) {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return nil, nil, err
	}
	closeFile = func() { _ = file.Close() } // it was only read
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		content = io.NewSectionReader(file, 0, info.Size())
	} else if err == nil {
		var piped []byte
		piped, err = io.ReadAll(io.LimitReader(file, sheet.MaxBytes+1))
		content = bytes.NewReader(piped)
	}
	if err == nil && content.Size() > sheet.MaxBytes {
		err = sheet.TooLarge()
	}
	if err != nil {
		closeFile()
	}
	return content, closeFile, err
}

// report prints the findings, and returns the exit code for them.
func (c *fileFlags) report(w io.Writer, result intake.Result) error {
	out := bufio.NewWriter(w)
	if c.JSON {
		c.printJSON(out, result)
	} else {
		c.printText(out, result)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if result.HasErrors() {
		return exit{code: exitErrors}
	}
	return nil
}

const leftOut = "Rules that need stored records or the programme catalogue were left out."

// message begins with the cell or row, if the file is a table.
func (c *fileFlags) message(result intake.Result, f intake.Finding) string {
	if f.Line == 0 || result.Layout.XML {
		return f.Message.In(c.Lang)
	}
	return result.Layout.Place(f.Line, f.Field).In(c.Lang) + ": " + f.Message.In(c.Lang)
}

func (c *fileFlags) printText(w io.Writer, result intake.Result) {
	count := map[rule.Severity]int{}
	for _, f := range result.Findings {
		count[f.Severity]++
		place := "file"
		if f.Record > 0 {
			place = fmt.Sprint("record ", f.Record)
		}
		if f.Field != "" {
			place += ", " + cmp.Or(f.Label.In(c.Lang), f.Field)
		}
		fmt.Fprintf(w, "%s %s: %s: %s\n", f.Severity, f.Rule, place, c.message(result, f))
	}
	fmt.Fprintf(w, "%s: records: %d, errors: %d, warnings: %d\n%s\n", result.Kind, result.Records, count[rule.Error], count[rule.Warning], leftOut)
}

// printJSON writes a finding at a time, as there may be a million.
func (c *fileFlags) printJSON(w io.Writer, result intake.Result) {
	type finding struct {
		Rule     string        `json:"rule"`
		Severity rule.Severity `json:"severity"`
		Record   int           `json:"record"`
		Field    string        `json:"field"`
		Message  string        `json:"message"`
		Line     int           `json:"line,omitempty"`
		Cell     string        `json:"cell,omitempty"`
	}
	fmt.Fprintf(w, `{"kind": %q, "records": %d, "note": %q, "findings": [`, result.Kind, result.Records, leftOut)
	separator := "\n  "
	for _, f := range result.Findings {
		// Plain data always marshals.
		line, _ := json.Marshal(finding{f.Rule, f.Severity, f.Record, f.Field, c.message(result, f), f.Line, result.Layout.Cell(f.Line, f.Field)})
		fmt.Fprintf(w, "%s%s", separator, line)
		separator = ",\n  "
	}
	fmt.Fprintln(w, "]}")
}
