package ebsm

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"meldeportal/domain/field"
	"meldeportal/domain/soap"
)

func validate(t *testing.T, root *soap.Node) error {
	cmd := exec.CommandContext(t.Context(), "xmllint", "--noout", "--schema", "schema/ebsm.xsd", "-")
	cmd.Stdin = bytes.NewReader(soap.File(soap.Marshal(root)))
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
}

func TestSamplesOfEveryOperationAreValid(t *testing.T) {
	for _, op := range Spec().Operations {
		for _, sample := range op.Samples() {
			if err := validate(t, sample); err != nil {
				t.Errorf("%s: %v", op.Request, err)
			}
		}
	}
	if validate(t, notification("9008390271261", encodeNote(note(t, texts{"waste.mass": ""}), 0))) == nil {
		t.Error("the schema takes a note without a mass")
	}
}

// Vorgabe 1: whatever is typed, a note either has an error or is valid XML that reads back the same.
func TestNoInputLeadsToInvalidXML(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	inputs := []string{
		"", "", "", "0", "-1", "7", "26", "4840", "1240.5", "0.000001", "9008390271261", "9008390100059", "9008390019559", "AT", "ja",
		"2026-03-01", "2026-03-02", "<a>&amp;]]>", "\x00", "\x0b", "\ufffe", "\xff", "a\r\nb", "😀", " x ", "#POP#",
		strings.Repeat("ä", 45), strings.Repeat("ä", 47), strings.Repeat("9", 63), strings.Repeat("x", 1025),
	}
	var paths []string
	for _, f := range newSchema().Fields(fullNote()) {
		paths = append(paths, f.Path, strings.Replace(f.Path, ".1.", ".2.", 1))
	}
	root := notification("9008390271261")
	for range 3000 {
		changes := texts{}
		for range 1 + random.IntN(3) {
			changes[paths[random.IntN(len(paths))]] = inputs[random.IntN(len(inputs))]
		}
		v := note(t, changes)
		if check(t, v).HasErrors() {
			continue
		}
		root.Add(encodeNote(v, 0))
		if back, err := soap.Parse(soap.Marshal(encodeNote(v, 0))); err != nil || !same(back, v) {
			t.Fatalf("%q does not read back: %v", changes, err)
		}
	}
	if len(root.Children) < 200 {
		t.Fatalf("only %d notes passed the rules", len(root.Children))
	}
	if err := validate(t, root); err != nil {
		t.Error(err)
	}
}

// Vorgabe 6: a file that is read and written again has the same content.
func TestSampleSurvivesUnchanged(t *testing.T) {
	data, err := os.ReadFile("../../docs/samples/ebsm-meldung.xml")
	if err != nil {
		t.Fatal(err)
	}
	sample, _ := soap.Parse(data)
	read, unknown := decodeNote(sample.Child(noteElement))
	v, _ := field.Parser{Schema: newSchema(), Notation: field.Machine()}.Parse(t.Context(), read)
	written := notification(sample.Value(notifierElement), encodeNote(v, 0))
	if got, want := soap.Marshal(written), soap.Marshal(sample); !bytes.Equal(got, want) || len(unknown) > 0 {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if number := NumberOf(v); number != (Number{"9008390271261", "13", "1"}) {
		t.Errorf("the sample's number is %+v", number)
	}
}
