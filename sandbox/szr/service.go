// Package szr stands in for the Stammzahlenregister. It finds any person,
// except by two family names that show the other outcomes.
package szr

import (
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"meldeportal/sandbox/rig"
)

// The family names that are never found, and that are found at two addresses.
const (
	Nobody  = "Niemand"
	Several = "Mehrfach"
)

// The modes beyond the common ones.
const (
	modeFault  = "fault"        // F501
	modeRefuse = "refuse-login" // F401
)

const personSpace = "http://reference.e-government.gv.at/namespace/persondata/20020228#"

type register struct{ rig.Rig }

// Mount adds the service.
func Mount(r rig.Rig) {
	r.Modes["szr"] = []string{modeFault, modeRefuse}
	r.Mux.Handle("POST /szr", register{r})
}

func (s register) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header, body, err := rig.ReadSOAP(w, r)
	if err != nil {
		fail(w, "F430", "The request is unreadable")
		return
	}
	s.Switches.Serve(w, "szr", body.XMLName.Local, func(w http.ResponseWriter, mode string) {
		switch {
		case mode == modeFault:
			fail(w, "F501", "Technical error")
		case mode == modeRefuse || header.At("Security/pvpToken/authorize/role").Attr("value") != "szr-bpk-abfrage":
			fail(w, "F401", "Not authorised")
		case body.XMLName.Local == "GetVersion":
			rig.WriteSOAP(w, http.StatusOK, `<GetVersionResponse xmlns="urn:SZRServices"><Version>sandbox</Version><Revision>1</Revision><Time>`+
				s.Clock().Format("2006-01-02T15:04:05")+`</Time></GetVersionResponse>`)
		case body.XMLName.Local == "GetBPK":
			s.count(r)
			search(w, body)
		default:
			fail(w, "F430", "Unknown operation")
		}
	})
}

// count keeps the number of searches in each minute, by which the caller's rate can be seen.
func (s register) count(r *http.Request) {
	_ = s.Store.Do(r.Context(), func(tx *rig.Tx) { // a search does not depend on its statistics
		minute, searches := s.Clock().UTC().Format("2006-01-02T15:04"), 0
		tx.Get("szr-searches", minute, &searches)
		tx.Put("szr-searches", minute, searches+1)
	})
}

type person struct{ given, family, born, postcode, city, street, number string }

func search(w http.ResponseWriter, request rig.Element) {
	info, home := request.At("PersonInfo/Person"), request.At("PersonInfo/RegularDomicile")
	sought := person{
		info.Get("Name/GivenName"), info.Get("Name/FamilyName"), info.Get("DateOfBirth"),
		home.Get("PostalCode"), home.Get("Municipality"), home.Get("DeliveryAddress/StreetName"), home.Get("DeliveryAddress/BuildingNumber"),
	}
	listed := request.Get("ListMultiplePersons") == "true"
	switch hits := residents(sought); {
	case info.At("Name").XMLName.Space != personSpace || sought.given == "" || sought.family == "":
		fail(w, "F430", "Both names are needed")
	case sought == person{given: sought.given, family: sought.family}:
		fail(w, "F431", "A further criterion is needed")
	case listed && strings.Contains(request.Get("BereichsKennung"), "wbpk"):
		fail(w, "F490", "A private body may not ask for a list")
	case len(hits) == 0:
		fail(w, "F230", "No person matched")
	case len(hits) > 1 && !listed:
		fail(w, "F231", "Too many persons matched")
	case len(hits) > 1:
		answer(w, hits[0].xml()+hits[1].xml())
	default:
		answer(w, hits[0].identifiers(request))
	}
}

func residents(sought person) []person {
	switch sought.family {
	case Nobody:
		return nil
	case Several:
		fits := func(asked, has string) bool { return asked == "" || strings.EqualFold(asked, has) }
		return slices.DeleteFunc([]person{
			{sought.given, Several, sought.born, "1010", "Wien", "Musterstraße", "1"},
			{sought.given, Several, sought.born, "8010", "Graz", "Beispielweg", "2"},
		}, func(p person) bool {
			return !fits(sought.postcode, p.postcode) || !fits(sought.city, p.city) || !fits(sought.street, p.street) || !fits(sought.number, p.number)
		})
	}
	return []person{{given: sought.given, family: sought.family, born: sought.born}}
}

func (p person) xml() string {
	e := rig.Escape
	return fmt.Sprintf(`<PersonInfo xmlns:p="%s"><Person><p:Name><p:GivenName>%s</p:GivenName><p:FamilyName>%s</p:FamilyName></p:Name>`+
		`<p:DateOfBirth>%s</p:DateOfBirth></Person><RegularDomicile><p:PostalCode>%s</p:PostalCode><p:Municipality>%s</p:Municipality>`+
		`<p:DeliveryAddress><p:StreetName>%s</p:StreetName><p:BuildingNumber>%s</p:BuildingNumber></p:DeliveryAddress></RegularDomicile></PersonInfo>`,
		personSpace, e(p.given), e(p.family), e(p.born), p.postcode, p.city, p.street, p.number)
}

// identifiers makes up the caller's own bPK and one encrypted for each target.
// Unlike the real ones, they are the same each time.
func (p person) identifiers(request rig.Element) string {
	made := func(sector string, length int) string {
		first := sha512.Sum512(fmt.Append(nil, p, sector))
		second := sha512.Sum512(first[:])
		return base64.StdEncoding.EncodeToString(append(first[:], second[:]...)[:length])
	}
	content := "<GetBPKReturn>" + made(request.Get("BereichsKennung"), 20) + "</GetBPKReturn>"
	for _, target := range request.All("Target") {
		_, sector, _ := strings.Cut(target.Get("BereichsKennung"), "cdid+")
		content += fmt.Sprintf("<FremdBPK><BereichsKennung>urn:publicid:gv.at:ecdid+%s+%s</BereichsKennung><FremdBPK>%s</FremdBPK></FremdBPK>",
			rig.Escape(target.Get("VKZ")), rig.Escape(sector), made(sector, 128))
	}
	return content
}

func answer(w http.ResponseWriter, content string) {
	rig.WriteSOAP(w, http.StatusOK, `<GetBPKResponse xmlns="urn:SZRServices">`+content+`</GetBPKResponse>`)
}

func fail(w http.ResponseWriter, code, reason string) {
	rig.WriteSOAP(w, http.StatusInternalServerError, fmt.Sprintf(
		`<s:Fault><faultcode xmlns:szr="urn:SZRServices">szr:%s</faultcode><faultstring>%s</faultstring></s:Fault>`, code, reason))
}
