package soap

import (
	"cmp"
	"io/fs"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/xsd"
)

// Spec is what an interface package knows about its service's wire format.
type Spec struct {
	// Service is the name of the service's connection.
	Service string
	// Kind begins the ids of the rules that Bind reports. It defaults to Service in capitals.
	Kind string
	// Files are our own XSD files for the service, a reconstruction from its
	// description. They are the package of a tenant that has uploaded none.
	Files fs.FS
	// Namespace is that of the root elements in Files.
	Namespace string
	// Operations are the calls that the portal makes, and the files that it writes for upload.
	Operations []Operation
	Constants  []Constant
}

// Operation is one kind of outgoing message.
type Operation struct {
	// Name is the operation's name, and empty for a file that is uploaded by hand.
	Name string
	// Request and Response are the names of the root elements.
	Request, Response string
	Action            string
	// Samples returns messages that between them use every element that the portal can send.
	Samples func() []*Node
}

// Key names the operation in Choices.
func (op Operation) Key() string { return cmp.Or(op.Name, "file:"+op.Request) }

// Constant is a literal value that is only assumed, and that an administrator may replace.
type Constant struct {
	// Path is the last steps of the path to the element. Other texts than Value are left as they are.
	Path, Value string
	Label       i18n.Text
}

// Contract is the wire format that holds for one tenant and service. It never
// changes, so goroutines may share it.
type Contract struct {
	spec Spec
	set  *xsd.Set
	// own is the contract of the reconstruction, and nil in that one itself.
	own           *Contract
	choices       Choices
	names, values suffixes
	targets       []target
}

// target is what the package has for one of our operations. Without a Request it has nothing.
type target struct {
	ours Operation
	xsd.Operation
}

func newContract(spec Spec, set *xsd.Set, own *Contract, choices Choices) *Contract {
	c := &Contract{spec: spec, set: set, own: own, choices: choices, names: newSuffixes(choices.Names), values: newSuffixes(choices.Values)}
	for _, op := range spec.Operations {
		c.targets = append(c.targets, target{op, c.match(op)})
	}
	return c
}

// Official reports whether the contract is that of an uploaded package.
func (c *Contract) Official() bool { return c.own != nil }

// match finds an operation by the administrator's choice, by its name, or by its request.
func (c *Contract) match(op Operation) xsd.Operation {
	chosen := c.choices.Operations[op.Key()]
	if !c.byOperation(op) {
		element := func(name string) *xsd.Element { return c.set.Element(name, c.spec.Namespace) }
		return xsd.Operation{
			Action:   op.Action,
			Request:  cmp.Or(element(chosen), element(op.Request)),
			Response: cmp.Or(element(c.choices.Operations[op.answerKey()]), element(op.Response)),
		}
	}
	for _, name := range []string{chosen, op.Name} {
		if theirs, ok := c.set.Operation(name); ok {
			return theirs
		}
	}
	if i := slices.IndexFunc(c.set.Operations, func(theirs xsd.Operation) bool { return theirs.Request.Name.Local == op.Request }); i >= 0 {
		return c.set.Operations[i]
	}
	return xsd.Operation{}
}

// byOperation reports whether a WSDL file says how op is called. Otherwise there are only elements.
func (c *Contract) byOperation(op Operation) bool { return op.Name != "" && len(c.set.Operations) > 0 }

// answerKey names the response in Choices, for a package without a WSDL file.
func (op Operation) answerKey() string { return "response:" + op.Name }

// targetFor finds the operation that a root begins. If a call and a file share it, file decides.
func (c *Contract) targetFor(root string, file bool) target {
	found := target{ours: Operation{Request: root}}
	found.Request = c.set.Element(root, c.spec.Namespace)
	for _, t := range c.targets {
		if t.ours.Request == root {
			if found = t; (t.ours.Name == "") == file {
				break
			}
		}
	}
	return found
}

func (c *Contract) called(operation string) target {
	for _, t := range c.targets {
		if t.ours.Name == operation {
			return t
		}
	}
	return target{}
}

// constant returns the assumed value that stands at an item's place, if any.
func (c *Contract) constant(it *item, matches func(Constant) bool) (Constant, bool) {
	for _, constant := range c.spec.Constants {
		if matches(constant) && it.endsIn(strings.Split(constant.Path, "/")) {
			return constant, true
		}
	}
	return Constant{}, false
}
