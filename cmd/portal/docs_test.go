package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

var update = flag.Bool("update", false, "rewrite the generated docs")

func wantDoc(t *testing.T, name, content string) {
	path := apptest.Path("docs", name)
	if *update {
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if have, _ := os.ReadFile(path); string(have) != content {
		t.Errorf("docs/%s is out of date; run 'make docs'", name)
	}
}

func cell(text string) string { return strings.NewReplacer("|", `\|`, "<", `\<`).Replace(text) }

func TestDocsListEveryRule(t *testing.T) {
	var b strings.Builder
	b.WriteString("# Rules\n\nThe same rules run in the form, the import, `portal check` and the API. An error stops a report; a warning does not. " +
		"A rule's id never changes. `make docs` generates this page.\n")
	listed := map[string]bool{}
	section := func(title string, rules ...rule.Rule) {
		var rows strings.Builder
		for _, r := range rules {
			if !listed[r.ID] {
				fmt.Fprintf(&rows, "| `%s` | %s | %s |\n", r.ID, r.Severity, cell(r.Summary))
			}
			listed[r.ID] = true
		}
		if rows.Len() > 0 {
			fmt.Fprintf(&b, "\n## %s\n\n| Rule | Severity | Finds |\n|---|---|---|\n%s", title, rows.String())
		}
	}
	a := app.Offline()
	for _, kind := range a.Reports.Kinds() {
		section(kind.Describe().Plural.EN, kind.Describe().Rules...)
	}
	section("Partners and sites", directory.Rules()...)
	section("Code lists", codelist.Rules()...)
	var files []rule.Rule
	for _, format := range a.Formats {
		files = append(files, intake.RulesOf(format.Name).All()...)
	}
	section("Files", files...)
	schemas := []rule.Rule{soap.Unvalidated()}
	for _, spec := range a.Contracts.Specs() {
		schemas = append(schemas, spec.Rules()...)
	}
	section("Schema packages", schemas...)
	wantDoc(t, "rules.md", b.String())
}

func TestDocsListEveryFlag(t *testing.T) {
	var b strings.Builder
	b.WriteString("# Commands and settings\n\nEvery flag can also be given as the environment variable beside it; the flag wins. `make docs` generates this page.\n")
	var describe func(*kong.Node)
	describe = func(n *kong.Node) {
		usage := n.FullPath()
		for _, arg := range n.Positional {
			usage += " " + strings.ToUpper(arg.Name)
		}
		fmt.Fprintf(&b, "\n## %s\n\n%s\n", usage, n.Help)
		header := "\n| Flag | Variable | Default | Meaning |\n|---|---|---|---|\n"
		code := func(text string) string { return cmp.Or(strings.TrimPrefix("`"+text+"`", "``"), " ") }
		for _, f := range n.Flags {
			if f.Name != "help" {
				variable := strings.TrimPrefix(strings.Join(f.Envs, ", "), "-")
				fmt.Fprintf(&b, "%s| `--%s` | %s | %s | %s |\n", header, f.Name, code(variable), code(f.Default), cell(f.Help))
				header = ""
			}
		}
		for _, child := range n.Children {
			describe(child)
		}
	}
	describe(newParser(&commands{}).Model.Node)
	wantDoc(t, "settings.md", b.String())
}

func TestDocsLinkToWhatExists(t *testing.T) {
	pages, _ := filepath.Glob(apptest.Path("docs", "*.md"))
	readme, _ := os.ReadFile(apptest.Path("README.md"))
	for _, page := range pages {
		if !strings.Contains(string(readme), "(docs/"+filepath.Base(page)+")") {
			t.Errorf("the README does not list %s", filepath.Base(page))
		}
	}
	for _, page := range append(pages, apptest.Path("README.md"), apptest.Path("CONTRIBUTING.md")) {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(string(content), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", filepath.Base(page), link[1])
			}
		}
	}
}
