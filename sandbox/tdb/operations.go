package tdb

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"meldeportal/sandbox/rig"
)

// The buckets of the sandbox's state. Records are under OKZ/id, and protocols under the transmission's id.
const (
	Cases     = "tdb-cases"
	Payments  = "tdb-payments"
	Protocols = "tdb-protocols"
	// paymentsByCase has OKZ/case/payment for each payment that exists.
	paymentsByCase = "tdb-case-payments"
)

// Protocol is what is kept of a transmission.
type Protocol struct {
	XML string `json:"xml"`
	// Records are the buckets and keys of those that were stored.
	Records [][2]string `json:"records"`
}

// call is one request of a caller who has logged in.
type call struct {
	tx       *rig.Tx
	now      time.Time
	entitled func(okz string) bool
	mode     string
}

func (c call) serve(request rig.Element) answer {
	switch request.XMLName.Local {
	case "UebermittlungFoerderfallLeistungsdaten":
		return c.transmit(request.At("Header"), request.All("FoerderfallLeistungsdaten"))
	case "UpdateStatusFoerderfall":
		return c.transmit(request.At("Header"), request.All("StatusFoerderfall"))
	case "VerarbeitungsprotokollRequest":
		return c.protocol(request)
	case "FoerderfallLeistungsdatenAbfrageRequest":
		return c.records(request)
	case "MoeglicheWirkungsindikatorenAbfrageRequest":
		return indicators()
	}
	return badRequest("Unknown element '" + request.XMLName.Local + "'.")
}

func malformed(header rig.Element, entries []rig.Element) string {
	for _, name := range []string{"OkzUeb", "NameUeb", "UebermittlungsId", "TsErstellung", "Test"} {
		if header.Get(name) == "" {
			return "The header lacks " + name + "."
		}
	}
	if len(entries) == 0 || len(entries) > 2000 {
		return "A transmission has 1 to 2000 records."
	}
	for _, e := range entries {
		action := e.Attr("Aktion")
		if n, _ := strconv.Atoi(e.Attr("AufruferReferenz")); n < 1 {
			return "A record lacks its AufruferReferenz."
		}
		if e.XMLName.Local != "StatusFoerderfall" && (!slices.Contains([]string{"E", "K", "L"}, action) || e.Has("Foerderfall") == e.Has("Leistungsdaten")) {
			return "A record needs an Aktion, and either Foerderfall or Leistungsdaten."
		}
	}
	return ""
}

// transmit checks the header and then each record in turn (4.3).
func (c call) transmit(header rig.Element, entries []rig.Element) answer {
	if cause := malformed(header, entries); cause != "" {
		return badRequest(cause)
	}
	t := &transmission{call: c, id: header.Get("UebermittlungsId"), sender: header.Get("OkzUeb"), test: header.Get("Test") == "true"}
	result := func(code, text, details string) answer {
		return response("LeistungsdatenResponse", fmt.Sprintf("<Code>%s</Code><Codetext>%s</Codetext><UebermittlungsId>%s</UebermittlungsId><Datum>%s</Datum>%s",
			code, text, rig.Escape(t.id), c.now.Format(time.RFC3339), details))
	}
	protocols := map[string]Protocol{} // by sender
	c.tx.Get(Protocols, t.id, &protocols)
	if code := c.headerError(header, protocols); code != 0 {
		return result("2030", "NOK", complaint("HeaderFehler", code))
	}
	var refused strings.Builder
	for i, e := range entries {
		code := 39
		if i > 0 || c.mode != modeReject {
			code = t.apply(e)
		}
		if code != 0 {
			fmt.Fprintf(&refused, "<SatzFehler><AufruferReferenz>%s</AufruferReferenz>%s</SatzFehler>", e.Attr("AufruferReferenz"), complaint("FehlercodeText", code))
		}
	}
	a := result("2010", "OK", "")
	if refused.Len() > 0 {
		a = result("2020", "TWOK", refused.String())
	}
	if !t.test {
		protocols[t.sender] = Protocol{a.body, t.stored}
		c.tx.Put(Protocols, t.id, protocols)
	}
	return a
}

func (c call) headerError(header rig.Element, protocols map[string]Protocol) int {
	created, err := time.Parse(time.RFC3339, header.Get("TsErstellung"))
	if err != nil {
		created, err = time.ParseInLocation("2006-01-02T15:04:05", header.Get("TsErstellung"), vienna())
	}
	switch _, known := protocols[header.Get("OkzUeb")]; {
	case !c.entitled(header.Get("OkzUeb")):
		return 1
	case known:
		return 2
	case err != nil || created.After(c.now) || c.mode == modeClock && created.After(c.now.AddDate(0, 0, -1)):
		return 3
	}
	return 0
}

func (c call) protocol(request rig.Element) answer {
	var protocols map[string]Protocol
	c.tx.Get(Protocols, request.Get("UebermittlungsId"), &protocols)
	asked := request.Get("OkzUeb")
	if asked != "" && !c.entitled(asked) {
		return refusal(40)
	}
	for sender, p := range protocols {
		if sender == cmp.Or(asked, sender) && c.entitled(sender) {
			return answer{200, p.XML}
		}
	}
	return refusal(41)
}

// records answers with records as they are now (4.7).
func (c call) records(request rig.Element) answer {
	sender, body := request.Get("OkzUeb"), request.Get("OkzLst")
	var protocols map[string]Protocol
	var asked [][2]string
	switch {
	case sender != "" && !c.entitled(sender):
		return refusal(43)
	case sender != "":
		c.tx.Get(Protocols, request.Get("UebermittlungsId"), &protocols)
		asked = protocols[sender].Records
	case !c.entitled(body):
		return refusal(44)
	case request.Has("FoerderfallId"):
		asked = [][2]string{{Cases, body + "/" + request.Get("FoerderfallId")}}
	default:
		asked = [][2]string{{Payments, body + "/" + request.Get("LeistungsdatenId")}}
	}
	var content strings.Builder
	for _, place := range asked {
		var r Record
		c.tx.Get(place[0], place[1], &r)
		content.WriteString(r.XML)
	}
	return response("FoerderfallLeistungsdatenAbfrageResponse", content.String())
}

// indicators has the codes of the description's examples, under made-up names, and one more.
func indicators() answer {
	var content strings.Builder
	for _, i := range [][4]string{
		{"W01211", "Eingesparte Energie (Übung)", "MWh", "ARF"},
		{"W02100", "Neue Kapazität für erneuerbare Energie (Übung)", "MWh", "ARF"},
		{"W11210", "Unterstützte Personen (Übung)", "Personen", "ARF"},
		{"K00001", "Vermiedenes Kohlendioxid (Übung)", "t", "KLIMA"},
	} {
		fmt.Fprintf(&content, "<WirkungsindikatorAbfrage><Indikator>%s</Indikator><Bez_Indikator>%s</Bez_Indikator>"+
			"<Einheit>%s</Einheit><Typ>%s</Typ></WirkungsindikatorAbfrage>", i[0], i[1], i[2], i[3])
	}
	return response("MoeglicheWirkungsindikatorenAbfrageResponse", content.String())
}
