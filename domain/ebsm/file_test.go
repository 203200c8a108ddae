package ebsm

import (
	"bytes"
	"strings"
	"testing"

	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

func TestChainsWithinAFile(t *testing.T) {
	// Each note is the serial of its successor, "end", or "" for neither; notes count from 1.
	for _, c := range []struct {
		notes []string
		want  string
	}{
		{[]string{"", ""}, ""},
		{[]string{"3", "3", "end"}, ""},
		{[]string{"9"}, ""},
		{[]string{"", "1"}, "EBSM-chain-end: note 1/26"},
		{[]string{"2", "3", "2"}, "EBSM-chain-cycle: note 3/26"},
	} {
		root := notification("9008390271261")
		for i, next := range c.notes {
			changes := texts{"number.serial": string(rune('1' + i))}
			if next == "end" {
				changes[chainEnd] = "true"
			} else if next != "" {
				changes["chain.next.number"], changes["chain.next.issuer"] = next+"26", "9008390271261"
			}
			root.Add(encodeNote(note(t, changes), 0))
		}
		reader := soap.NewReader(bytes.NewReader(soap.Marshal(root)))
		first, _ := reader.Next()
		found, err := readFile(reader, first, func(report.Entry) error { return nil })
		id, text, _ := strings.Cut(c.want, ": ")
		if err != nil || len(found) != min(1, len(c.want)) || c.want != "" && (found[0].Rule != id || !strings.Contains(found[0].Message.EN, text)) {
			t.Errorf("%q: got %v and %v, want %q", c.notes, found, err, c.want)
		}
	}
}

// Vorgabe 2.
func TestFilesAreWrittenInUTF8(t *testing.T) {
	latin1 := []byte(`<?xml version="1.0" encoding="ISO-8859-1"?><N><WasteTransportMaterialMovement><HandOverPartyRemark>` + "Beh\xe4lter" +
		`</HandOverPartyRemark></WasteTransportMaterialMovement></N>`)
	n, err := soap.Parse(latin1)
	if err != nil {
		t.Fatal(err)
	}
	read, _ := decodeNote(n)
	file := soap.File(soap.Marshal(encodeNote(note(t, texts{"remark": read["remark"]}), 0)))
	if !bytes.HasPrefix(file, []byte(`<?xml version="1.0" encoding="UTF-8"?>`)) || !bytes.Contains(file, []byte("Beh\xc3\xa4lter")) {
		t.Errorf("the file is %q", file)
	}
}
