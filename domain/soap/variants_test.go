package soap_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"html"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

// Each variant rewrites one of our own XSD files in a way that an official one might differ.
func variants() map[string]func(*draft) {
	return map[string]func(*draft){
		"as it is":          func(*draft) {},
		"another namespace": func(d *draft) { d.move(); d.root.attrs["elementFormDefault"] = "qualified" },
		"unqualified":       func(d *draft) { d.move(); d.root.attrs["elementFormDefault"] = "unqualified" },
		"reordered":         func(d *draft) { d.root.each("sequence", func(n *tag) { slices.Reverse(n.children) }) },
		"renamed wrapper":   (*draft).renameRoots,
		"included files":    (*draft).split,
		"extension":         (*draft).extend,
		"groups":            (*draft).group,
		"choices":           (*draft).offerAlternatives,
		"references":        (*draft).refer,
	}
}

// The bytes are judged by xmllint on the variant's own files, not on what the portal made of them.
func TestEveryServiceFollowsVariantsOfItsSchema(t *testing.T) {
	contracts := app.Offline().Contracts
	for _, spec := range contracts.Specs() {
		for name, vary := range variants() {
			t.Run(spec.Service+"/"+name, func(t *testing.T) {
				t.Parallel()
				own, err := contracts.Files(spec.Service)
				must(t, err)
				files, choices, homes := rewrite(t, spec, own, vary)
				if unvaried, _, _ := rewrite(t, spec, own, func(*draft) {}); name != "as it is" && bytes.Equal(unvaried.Zip(), files.Zip()) {
					t.Fatal("the variant changes nothing")
				}
				dir := t.TempDir()
				for name, content := range files {
					must(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
				}
				contract := under(t, contracts, spec.Service, files, choices)
				if fit := fitOf(t, contract); !fit.Fits() || len(fit.Notes) > 0 {
					t.Fatalf("it does not fit: %s", complaints(fit))
				}
				for _, op := range spec.Operations {
					bind := contract.Bind
					if op.Name == "" {
						bind = contract.BindFile
					}
					for _, sample := range op.Samples() {
						body, err := bind(t.Context(), sample)
						must(t, err)
						if objection := apptest.Validate(t, filepath.Join(dir, homes[op.Request]), body); objection != "" {
							t.Fatalf("%s\n%s", objection, body)
						}
						sent, err := soap.Parse(body)
						must(t, err)
						if got, want := values(sent), values(sample); !slices.Equal(got, want) {
							t.Fatalf("%s carries %v, want %v", op.Key(), got, want)
						}
					}
				}
			})
		}
	}
}

// values returns every text of a tree with its name, in no order of the tree's.
func values(n *soap.Node) (all []string) {
	for _, a := range n.Attrs {
		all = append(all, a.Name+"="+a.Value)
	}
	for _, child := range n.Children {
		all = append(append(all, child.Name+"="+child.Text), values(child)...)
	}
	slices.Sort(all)
	return all
}

// rewrite applies a variant to each file. homes has the file that declares each root.
func rewrite(t *testing.T, spec soap.Spec, own xsd.Files, vary func(*draft)) (files xsd.Files, choices soap.Choices, homes map[string]string) {
	files, choices, homes = xsd.Files{}, soap.Choices{Operations: map[string]string{}}, map[string]string{}
	for name, content := range own {
		d := &draft{name: name, root: parseTag(t, content), spec: spec, files: files, choices: choices}
		for _, n := range d.root.children {
			if n.name == "element" {
				homes[n.attrs["name"]] = name
			}
		}
		vary(d)
		files[name] = []byte(d.root.String())
	}
	return files, choices, homes
}

// draft is an XSD file that is being rewritten.
type draft struct {
	name    string
	root    *tag
	spec    soap.Spec
	files   xsd.Files
	choices soap.Choices
}

// own returns how the file refers to one of its own declarations.
func (d *draft) own(name string) string {
	if space := d.root.attrs["targetNamespace"]; space != "" {
		d.root.attrs["xmlns:own"] = space
		return "own:" + name
	}
	return name
}

func (d *draft) declare(kind string, children ...*tag) string {
	name := fmt.Sprintf("%s.%d", d.name, len(d.root.children))
	d.root.children = append(d.root.children, &tag{kind, map[string]string{"name": name}, children})
	return d.own(name)
}

func (d *draft) move() {
	if d.root.attrs["targetNamespace"] == "" {
		d.root.attrs["targetNamespace"], d.root.attrs["xmlns"] = "urn:official", "urn:official"
	}
	for _, n := range append([]*tag{d.root}, d.root.children...) {
		for name, value := range n.attrs {
			if name != "xmlns:xs" && (strings.HasPrefix(name, "xmlns") || strings.HasSuffix(name, "amespace")) {
				n.attrs[name] = value + "/2030"
			}
		}
	}
}

func (d *draft) renameRoots() {
	for _, op := range d.spec.Operations {
		d.choices.Operations[op.Key()] = op.Request + "V2"
		for _, n := range d.root.children {
			if n.name == "element" && n.attrs["name"] == op.Request {
				renamed := &tag{n.name, maps.Clone(n.attrs), n.children}
				renamed.attrs["name"] += "V2"
				if !strings.Contains(d.root.String(), `"`+op.Request+`V2"`) {
					d.root.children = append(d.root.children, renamed)
				}
			}
		}
	}
}

func (d *draft) split() {
	part := &tag{name: "schema", attrs: d.root.attrs}
	kept := []*tag{{name: "include", attrs: map[string]string{"schemaLocation": "types-" + d.name}}}
	for _, n := range d.root.children {
		if n.name != "element" {
			part.children = append(part.children, n)
		}
		if n.name == "element" || n.name == "import" {
			kept = append(kept, n)
		}
	}
	d.root.children, d.files["types-"+d.name] = kept, []byte(part.String())
}

// extend moves the second half of each sequence into a base type, which puts it first.
func (d *draft) extend() {
	d.root.each("complexType", func(n *tag) {
		if len(n.children) == 0 || n.children[0].name != "sequence" {
			return
		}
		parts := n.children[0].children
		base := d.declare("complexType", &tag{name: "sequence", children: parts[len(parts)/2:]})
		n.children[0].children = parts[:len(parts)/2]
		n.children = []*tag{{name: "complexContent", children: []*tag{{"extension", map[string]string{"base": base}, n.children}}}}
	})
}

func (d *draft) group() {
	d.root.each("sequence", func(n *tag) {
		ref := d.declare("group", &tag{name: "sequence", children: n.children})
		n.children = []*tag{{name: "group", attrs: map[string]string{"ref": ref}}}
	})
}

func (d *draft) offerAlternatives() {
	count := 0
	d.root.each("sequence", func(n *tag) {
		for i, part := range n.children {
			count++
			other := &tag{name: "element", attrs: map[string]string{"name": fmt.Sprint("Instead", count), "type": "xs:int"}}
			n.children[i] = &tag{name: "choice", children: []*tag{other, part}}
		}
	})
}

// refer makes the first local element of each name a global one.
func (d *draft) refer() {
	global := map[string]bool{"": true}
	for _, n := range d.root.children {
		global[n.attrs["name"]] = global[n.attrs["name"]] || n.name == "element"
	}
	d.root.each("sequence", func(sequence *tag) {
		for i, n := range sequence.children {
			name := n.attrs["name"]
			if global[name] || strings.Count(d.root.String(), `name="`+name+`"`) > 1 {
				continue
			}
			ref := &tag{name: "element", attrs: map[string]string{"ref": d.own(name)}}
			for _, occurs := range []string{"minOccurs", "maxOccurs"} {
				if value, has := n.attrs[occurs]; has {
					ref.attrs[occurs] = value
					delete(n.attrs, occurs)
				}
			}
			global[name], sequence.children[i], d.root.children = true, ref, append(d.root.children, n)
		}
	})
}

// tag is an element of an XSD file whose prefix for XML Schema is xs.
type tag struct {
	name     string
	attrs    map[string]string
	children []*tag
}

func parseTag(t *testing.T, content []byte) *tag {
	open, decoder := []*tag{{}}, xml.NewDecoder(bytes.NewReader(content))
	for len(open) > 1 || len(open[0].children) == 0 {
		token, err := decoder.RawToken()
		must(t, err)
		switch start := token.(type) {
		case xml.StartElement:
			n := &tag{name: start.Name.Local, attrs: map[string]string{}}
			for _, a := range start.Attr {
				n.attrs[strings.TrimPrefix(a.Name.Space+":"+a.Name.Local, ":")] = a.Value
			}
			if parent := open[len(open)-1]; n.name != "annotation" {
				parent.children = append(parent.children, n)
			}
			open = append(open, n)
		case xml.EndElement:
			open = open[:len(open)-1]
		}
	}
	return open[0].children[0]
}

// each visits the tags of a name, the innermost first, but none that a visit adds.
func (n *tag) each(name string, visit func(*tag)) {
	for _, child := range slices.Clone(n.children) {
		child.each(name, visit)
	}
	if n.name == name {
		visit(n)
	}
}

func (n *tag) String() string {
	var b strings.Builder
	b.WriteString("<xs:" + n.name)
	for _, name := range slices.Sorted(maps.Keys(n.attrs)) {
		b.WriteString(" " + name + `="` + html.EscapeString(n.attrs[name]) + `"`)
	}
	b.WriteString(">\n")
	for _, child := range n.children {
		b.WriteString(child.String())
	}
	return b.String() + "</xs:" + n.name + ">\n"
}
