package tdb

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"slices"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // the host may have no zone files

	"meldeportal/sandbox/rig"
)

// Undecryptable begins the vbPK that the sandbox answers with code 29.
const Undecryptable = "AAAA"

// Record is a case or a payment with all that was done to it.
type Record struct {
	// XML is the record as it is now, and empty once it is deleted.
	XML     string `json:"xml"`
	History []Step `json:"history"`
}

// Step is one change that a transmission made.
type Step struct {
	// Action is E, K or L, S for a status update, or U where another record changed this one's recipient.
	Action       string `json:"action"`
	Transmission string `json:"transmission"`
	Amount       string `json:"amount,omitempty"`
}

// Element returns the record's content.
func (r Record) Element() (e rig.Element) {
	_ = xml.Unmarshal([]byte(r.XML), &e) // a deleted record has none
	return e
}

var vienna = sync.OnceValue(func() *time.Location {
	zone, _ := time.LoadLocation("Europe/Vienna") // the zone data is compiled in
	return zone
})

type transmission struct {
	call
	id, sender string
	test       bool
	stored     [][2]string
	// lastCase is the XML that parsedCase was read from.
	lastCase   string
	parsedCase rig.Element
}

// content is grant.Element, which a run of payments on one case needs only once.
func (t *transmission) content(grant Record) rig.Element {
	if grant.XML != t.lastCase {
		t.lastCase, t.parsedCase = grant.XML, grant.Element()
	}
	return t.parsedCase
}

func (t *transmission) load(bucket, key string) (r Record) {
	t.tx.Get(bucket, key, &r)
	return r
}

// save stores a record's next state, unless the transmission is a test (table 7).
func (t *transmission) save(bucket, key string, r Record, action string, content rig.Element) {
	if t.test {
		return
	}
	r.History = append(r.History, Step{action, t.id, content.Get("Betrag") + content.Get("Status/Betrag")})
	if r.XML = ""; action != "L" {
		r.XML = content.String()
	}
	if action != "U" {
		t.stored = append(t.stored, [2]string{bucket, key})
	}
	t.tx.Put(bucket, key, r)
}

// apply stores one record, or returns the first code that speaks against it.
func (t *transmission) apply(e rig.Element) int {
	content := e
	if e.XMLName.Local != "StatusFoerderfall" {
		content = e.Children[0]
	}
	body := cmp.Or(content.Get("OkzLst"), content.Get("Foerdergeber/OkzLst"), t.sender)
	switch {
	case !t.entitled(body):
		return 37
	case content.XMLName.Local == "Foerderfall":
		return t.applyCase(body+"/"+content.Get("FoerderfallId"), e.Attr("Aktion"), content)
	case content.XMLName.Local == "Leistungsdaten":
		return t.applyPayment(body, e.Attr("Aktion"), content)
	}
	key := body + "/" + content.Get("FoerderfallId")
	r := t.load(Cases, key)
	code := cmp.Or(when(r.XML == "", 6), t.statusError(content))
	if code == 0 {
		t.save(Cases, key, r, "S", with(r.Element(), "Status", content.At("Status")))
	}
	return code
}

func when(broken bool, code int) int {
	if broken {
		return code
	}
	return 0
}

func (t *transmission) today() string { return t.now.In(vienna()).Format(time.DateOnly) }

func (t *transmission) statusError(e rig.Element) int {
	status := e.Get("Status/Status")
	known := []string{"beantragt", "gewaehrt", "abgelehnt_eingestellt", "zurueckgezogen", "zurueckgefordert", "abgerechnet"}
	return cmp.Or(when(status == "", 33), when(!slices.Contains(known, status), 35), when(e.Get("Status/Datum") > t.today(), 34),
		when((status == "gewaehrt" || status == "zurueckgefordert") && !e.Has("Status/Betrag"), 36))
}

func undecryptable(party rig.Element) int {
	return when(strings.HasPrefix(party.Get("FoerdernehmerNatPers/vbPK_ZP_TD"), Undecryptable), 29)
}

func (t *transmission) applyCase(key, action string, e rig.Element) int {
	r := t.load(Cases, key)
	code := cmp.Or(when(action == "E" && strings.HasPrefix(e.Get("FoerderfallId"), "TDB"), 4), when(action == "E" && r.XML != "", 5), when(action != "E" && r.XML == "", 6))
	if action == "L" {
		code = cmp.Or(code, when(len(t.paymentsOf(key)) > 0, 15))
	} else {
		// Of all programmes, the sandbox knows the subjects of the description's example.
		strange := slices.ContainsFunc(e.All("Foerdergegenstand"), func(s rig.Element) bool { return s.Text != "F0024Q0001" && s.Text != "F0024Q0002" })
		code = cmp.Or(code, when(!e.Has("LeistungsangebotID"), 7), when(!e.Has("Foerdergegenstand"), 10), when(e.Get("LeistungsangebotID") == "1006071" && strange, 11),
			when(!e.Has("Foerdernehmer"), 12), undecryptable(e.At("Foerdernehmer")), when(!e.Has("Kontaktinfo"), 31), t.statusError(e))
	}
	if code != 0 {
		return code
	}
	recipient := e.At("Foerdernehmer")
	t.save(Cases, key, r, action, with(e, "Foerdernehmer", renamed(recipient, "Foerdernehmer")))
	if recipient.Attr("updateAllLeistungsempfaenger") == "true" {
		for _, paymentKey := range t.paymentsOf(key) {
			p := t.load(Payments, paymentKey)
			t.save(Payments, paymentKey, p, "U", with(p.Element(), "Leistungsempfaenger", renamed(recipient, "Leistungsempfaenger")))
		}
	}
	return 0
}

// separator cannot stand in an id, so one case's entries never begin like another's.
const separator = "\x1f"

func (t *transmission) paymentsOf(caseKey string) (keys []string) {
	for _, raw := range t.tx.List(paymentsByCase, caseKey+separator) {
		var key string
		if json.Unmarshal(raw, &key) == nil {
			keys = append(keys, key)
		}
	}
	return keys
}

func (t *transmission) applyPayment(body, action string, e rig.Element) int {
	key, caseKey := body+"/"+e.Get("LeistungsdatenId"), body+"/"+e.Get("FoerderfallId")
	r, grant := t.load(Payments, key), t.load(Cases, caseKey)
	held, payee := t.content(grant), e.At("Leistungsempfaenger")
	code := cmp.Or(when(action == "E" && strings.HasPrefix(e.Get("LeistungsdatenId"), "TDB"), 16), when(grant.XML == "", 6), when(action == "E" && r.XML != "", 17),
		when(action != "E" && r.Element().Get("FoerderfallId") != e.Get("FoerderfallId"), 18))
	if action != "L" {
		code = cmp.Or(code, when(!slices.Contains([]string{"gewaehrt", "zurueckgefordert", "abgerechnet"}, held.Get("Status/Status")), 42),
			when(!e.Has("Leistungsbezeichnung"), 19), when(!e.Has("Betrag"), 20), when(!e.Has("TagVon") && !e.Has("MonatVon") && !e.Has("JahrVon"), 21),
			when(!e.Has("DatumAuszahlung"), 23), when(e.Get("DatumAuszahlung") > t.today(), 24), undecryptable(payee))
	}
	switch {
	case code != 0 || t.test:
		return code
	case action == "E":
		t.tx.Put(paymentsByCase, caseKey+separator+key, key)
	case action == "L":
		t.tx.Delete(paymentsByCase, caseKey+separator+key)
	}
	if payee.Attr("updateFoerdernehmer") == "true" {
		t.save(Cases, caseKey, grant, "U", with(held, "Foerdernehmer", renamed(payee, "Foerdernehmer")))
	} else if !e.Has("Leistungsempfaenger") { // 4.2.2.10
		payee = held.At("Foerdernehmer")
	}
	t.save(Payments, key, r, action, with(e, "Leistungsempfaenger", renamed(payee, "Leistungsempfaenger")))
	return 0
}

// renamed returns a party under another name, without the instruction that it came with.
func renamed(party rig.Element, name string) rig.Element {
	e := rig.Element{XMLName: xml.Name{Local: name}, Children: party.Children}
	if name == "Leistungsempfaenger" {
		e.Attrs = []xml.Attr{{Name: xml.Name{Local: "updateFoerdernehmer"}, Value: "false"}}
	}
	return e
}

// with returns e with its child of a name replaced, or added after the Foerdergeber.
func with(e rig.Element, name string, child rig.Element) rig.Element {
	index := func(name string) int {
		return slices.IndexFunc(e.Children, func(c rig.Element) bool { return c.XMLName.Local == name })
	}
	if e.Children = slices.Clone(e.Children); index(name) >= 0 {
		e.Children[index(name)] = child
	} else {
		e.Children = slices.Insert(e.Children, index("Foerdergeber")+1, child)
	}
	return e
}
