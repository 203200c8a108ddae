package soap_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"meldeportal/domain/outbound"
	"meldeportal/domain/soap"
)

// randomContent returns declarations that are somewhat like those of the notes' service.
func randomContent(r *rand.Rand, depth int) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	var b strings.Builder
	for range 1 + r.IntN(4) {
		name := pick("List", "Note", "ID", "Remark", "Stop", "Town", "Code", "Next", "Result", "State", "A", "B")
		switch kind := r.IntN(8); {
		case depth == 0 || kind < 3:
			fmt.Fprintf(&b, "e(%s%s)", name, pick("", "?", "?", "?*", ` nillable="true"`))
		case kind < 6:
			fmt.Fprintf(&b, "[%s%s %s]", name, pick("", "*"), randomContent(r, depth-1))
		case kind == 6:
			fmt.Fprintf(&b, "<choice%s>%s</choice>", pick("", "?", "*"), randomContent(r, depth-1))
		default:
			fmt.Fprintf(&b, `<element name="%s"><complexType><sequence>%s</sequence><attribute name="a"/></complexType></element>`, name, randomContent(r, depth-1))
		}
	}
	return b.String()
}

func texts(n *soap.Node) string {
	all := n.Text + fmt.Sprint(n.Attrs)
	for _, child := range n.Children {
		all += texts(child)
	}
	return all
}

// Whatever the schema, and whichever of the report's offers are taken, a message has every value or is refused.
func TestNoValueIsEverDroppedSilently(t *testing.T) {
	t.Setenv("PATH", t.TempDir()) // the shaping is what is tested, and xmllint would be started a thousand times
	r, sent := rand.New(rand.NewPCG(7, 7)), 0
	for range 300 {
		declarations := "[Put " + randomContent(r, 3) + "][Done " + randomContent(r, 2) + "]"
		choices := soap.Choices{Names: table{}, Values: table{}}
		for range 5 {
			contract := official(t, declarations, choices)
			body, err := contract.Bind(t.Context(), put(note(1, "=1=", "=2=", "=3=")))
			if err == nil {
				sent++
				root, err := soap.Parse(body)
				must(t, err)
				if slices.ContainsFunc([]string{"=1=", "=2=", "=3="}, func(value string) bool { return strings.Count(texts(root), value) != 1 }) {
					t.Fatalf("%s\n%v\n%s", declarations, choices, body)
				}
			}
			contract.Read(outbound.Response{Raw: []byte(`<E><Body><Done a="1"><A><B>x</B></A><Result><A>y</A></Result></Done></Body></E>`)})
			choices = soap.Choices{Names: maps.Clone(choices.Names), Values: maps.Clone(choices.Values)}
			for _, g := range fitOf(t, contract).Gaps {
				switch {
				case g.Chosen != "":
				case g.Kind == soap.Unfilled:
					choices.Values[g.Key] = append(g.Options, "fixed")[0]
				case len(g.Options) > 0:
					choices.Names[g.Key] = g.Options[r.IntN(len(g.Options))]
				}
			}
		}
	}
	if sent < 20 {
		t.Errorf("only %d messages could be bound", sent)
	}
}
