// Package tdb stands in for the Transparenzdatenbank. Numbers in comments are
// those of its interface description 2.2.
package tdb

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"meldeportal/sandbox/rig"
)

const namespace = "http://transparenzportal.gv.at/foerderfallLeistungsdaten"

// The modes beyond the common ones.
const (
	modeFault  = "fault"        // a SOAP fault with code 39, and nothing is done
	modeRefuse = "refuse-login" // whatever the credentials
	modeSchema = "bad-request"  // HTTP 400, as for a schema error
	modeReject = "reject"       // the first record gets code 39
	modeClock  = "clock"        // the sandbox's clock is a day behind, which gives code 3
)

// Foreign begins the OKZ that no USP account is entitled to.
const Foreign = "FREMD"

type service struct{ rig.Rig }

// Mount adds the service. Switches name an operation by its request's element.
func Mount(r rig.Rig) {
	r.Modes["tdb"] = []string{modeFault, modeRefuse, modeSchema, modeReject, modeClock}
	r.Mux.Handle("POST /tdb", service{r})
}

// answer is an HTTP status with the content of the SOAP body.
type answer struct {
	status int
	body   string
}

func (s service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header, body, err := rig.ReadSOAP(w, r)
	if err != nil {
		a := badRequest(err.Error())
		rig.WriteSOAP(w, a.status, a.body)
		return
	}
	s.Switches.Serve(w, "tdb", body.XMLName.Local, func(w http.ResponseWriter, mode string) {
		var a answer
		entitled := login(header)
		switch {
		case entitled == nil || mode == modeRefuse:
			a = answer{http.StatusInternalServerError, fault("FailedAuthentication", "Anmeldung fehlgeschlagen", "")}
		case mode == modeFault:
			a = refusal(39)
		case mode == modeSchema || body.XMLName.Space != namespace:
			a = badRequest("cvc-elt.1: Cannot find the declaration of element '" + body.XMLName.Local + "'.")
		default:
			if err := s.Store.Do(r.Context(), func(tx *rig.Tx) { a = call{tx, s.Clock(), entitled, mode}.serve(body) }); err != nil {
				a = refusal(39)
			}
		}
		rig.WriteSOAP(w, a.status, a.body)
	})
}

// login returns which OKZ the caller is entitled to (3.1), or nil if it is refused.
func login(header rig.Element) func(okz string) bool {
	security := header.At("Security")
	if token := security.At("UsernameToken"); token.Get("Username") != "" && rig.GoodPassword(token.Get("Password")) {
		return func(okz string) bool { return !strings.HasPrefix(okz, Foreign) }
	}
	token := security.At("pvpToken")
	role := token.At("authorize/role")
	if token.Attr("version") != "1.9" || token.Get("authenticate/participantId") == "" || role.Attr("value") != "TDB_Meldung_schreiben_WS" {
		return nil
	}
	return func(okz string) bool {
		return slices.ContainsFunc(role.All("param"), func(param rig.Element) bool {
			prefix, wild := strings.CutSuffix(param.Get("value"), "*")
			return param.Get("key") == "OKZ" && (okz == prefix || wild && strings.HasPrefix(okz, prefix))
		})
	}
}

func response(name, content string) answer {
	return answer{http.StatusOK, fmt.Sprintf(`<%s xmlns="%s">%s</%[1]s>`, name, namespace, content)}
}

func fault(code, reason, detail string) string {
	return fmt.Sprintf("<s:Fault><faultcode>s:%s</faultcode><faultstring>%s</faultstring><detail>%s</detail></s:Fault>", code, rig.Escape(reason), detail)
}

func refusal(code int) answer {
	return answer{http.StatusInternalServerError, fault("Server", wording[code], complaint("Fehler", code))}
}

func badRequest(cause string) answer {
	return answer{http.StatusBadRequest, fault("Client", "Validation error", "<ValidationError>"+rig.Escape(cause)+"</ValidationError>")}
}

func complaint(name string, code int) string {
	return fmt.Sprintf("<%s><Fehlercode>%d</Fehlercode><FehlerText>%s</FehlerText></%[1]s>", name, code, wording[code])
}

// wording is the sandbox's own, and shorter than the TDB's.
var wording = map[int]string{
	1: "OkzUeb nicht berechtigt", 2: "UebermittlungsId schon gesendet", 3: "TsErstellung ungültig",
	4: "FoerderfallId beginnt mit TDB", 5: "Förderungsfall schon vorhanden", 6: "Förderungsfall nicht vorhanden",
	7: "Leistungsangebot fehlt", 10: "Förderungsgegenstand fehlt", 11: "Förderungsgegenstand ungültig", 12: "Förderungsnehmer fehlt",
	15: "Leistungsdaten noch vorhanden", 16: "LeistungsdatenId beginnt mit TDB", 17: "Leistungsdaten schon vorhanden",
	18: "Leistungsdaten nicht vorhanden", 19: "Leistungsbezeichnung fehlt", 20: "Betrag fehlt", 21: "Zeitraum fehlt",
	23: "Auszahlungsdatum fehlt", 24: "Auszahlungsdatum in der Zukunft", 29: "vbPK nicht entschlüsselbar", 31: "Kontaktinformation fehlt",
	33: "Status fehlt", 34: "Statusdatum in der Zukunft", 35: "Status ungültig", 36: "Betrag zum Status fehlt", 37: "OkzLst nicht berechtigt",
	39: "Technischer Fehler", 40: "Protokollabfrage nicht erlaubt", 41: "Protokoll nicht gefunden", 42: "Status erlaubt keine Leistungsdaten",
	43: "Abfrage für OkzUeb nicht erlaubt", 44: "Abfrage für OkzLst nicht erlaubt",
}
