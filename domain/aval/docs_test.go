package aval

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/aval.md")

func TestEveryMoveHasAnOperation(t *testing.T) {
	for _, m := range Table() {
		if got := m.operation(m.Opens); got.Method == http.MethodGet || got.Subject != m.Subject {
			t.Errorf("%s goes by %s", m.Name, got.Name)
		}
	}
}

func TestEveryPathInTheTableIsAField(t *testing.T) {
	for _, m := range Table() {
		for _, path := range slices.Concat(m.Needs, m.Asks, m.Offers) {
			found := false
			for _, section := range schemaOf(m.Subject.Kind()).Sections {
				for _, f := range section.Fields {
					found = found || within(f.Path, []string{path})
				}
			}
			if !found {
				t.Errorf("%s %s names %s", m.Subject, m.Name, path)
			}
		}
	}
}

func TestDocsShowTheTable(t *testing.T) {
	const path, begin, end = "../../docs/aval.md", "<!-- generated: go test ./domain/aval -update -->\n", "<!-- end of generated -->"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	before, rest, _ := strings.Cut(string(page), begin)
	_, after, _ := strings.Cut(rest, end)
	want := before + begin + diagram() + rows(Transaction) + rows(Matching) + rows(Contract) + "\n" + end + after
	if *update {
		err = os.WriteFile(path, []byte(want), 0o600)
	} else if want != string(page) {
		t.Error("docs/aval.md is stale; run go test ./domain/aval -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}

// diagram draws the steps that the portal sends. Abort would tie every state to one, and is only in the table.
func diagram() string {
	var b strings.Builder
	b.WriteString("\n```mermaid\nstateDiagram-v2\n")
	for _, option := range States(OrderKind) {
		if state := State(option.Value); state != Aborted && state != Void {
			fmt.Fprintf(&b, "  s%s: %[1]s %s\n", state, option.Label.EN)
		}
	}
	for _, m := range Table() {
		if m.Subject != Transaction || m.To == "" || m.To == Aborted {
			continue
		}
		if m.Opens {
			fmt.Fprintf(&b, "  [*] --> s%s: %s\n", m.To, m.By)
		}
		for _, from := range m.From {
			fmt.Fprintf(&b, "  s%s --> s%s: %s\n", from, m.To, m.By)
		}
	}
	return b.String() + "```\n"
}

func rows(s Subject) string {
	list := func(states ...State) (texts []string) {
		for _, state := range states {
			if state != "" {
				texts = append(texts, fmt.Sprint(s.onWire(state)))
			}
		}
		return texts
	}
	var b strings.Builder
	fmt.Fprintf(&b, "\n### %s\n\n| Step | Button | Sent by | From | Also taken from | To | Needs |\n|---|---|---|---|---|---|---|\n", s)
	for _, m := range Table() {
		if m.Subject != s {
			continue
		}
		from := list(m.From...)
		if m.Opens {
			from = append([]string{"nothing"}, from...)
		}
		join := func(texts []string) string { return strings.Join(texts, ", ") }
		fmt.Fprintf(&b, "| `%s` | %s | %s | %s | %s | %s | %s |\n", m.Name, m.Label.EN, m.By, join(from), join(list(m.Tolerated...)), join(list(m.To)), join(m.Needs))
	}
	return b.String()
}
