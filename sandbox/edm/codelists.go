package edm

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"meldeportal/sandbox/rig"
)

const listService = "edm-codelists"

// The modes of the code list service, beyond modeFault and modeRefuse.
const (
	modeTooSoon = "too-soon" // fault 102
	modeQuota   = "quota"    // fault 103
	modeEmpty   = "empty"    // a list comes without rows
	modeCut     = "cut-off"  // a list breaks off in the middle
	modePublish = "publish"  // the waste types get a new version before the call is answered
)

// The limits of chapter 4.
const (
	callsPerDay  = 10_000
	listInterval = 30 * time.Second
)

var (
	listNumber   = regexp.MustCompile(`^\d{4}$`)
	languageCode = regexp.MustCompile(`^[a-z]{2}$`)
)

// codelists is the code list service. The bucket edm-list-calls counts its
// calls by operation and list, and edm-list-quota by user and day.
type codelists struct{ rig.Rig }

// refusal is a fault of 7.1.3.
type refusal struct{ code, reason, detail string }

type edition struct {
	Version int
	Changed time.Time
}

func (s codelists) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	_, body, err := rig.ReadSOAP(w, r)
	switch {
	case err != nil && (strings.Contains(err.Error(), "encoding") || strings.Contains(err.Error(), "UTF-8")):
		failure(w, "201", "WRONG_ENCODING", "Falsches XML Encoding.")
		return
	case err != nil:
		failure(w, "202", "NON_SCHEMA_CONFORMANT_REQUEST", err.Error())
		return
	}
	operation := strings.TrimSuffix(body.XMLName.Local, "Request")
	s.Switches.Serve(w, listService, operation, func(w http.ResponseWriter, mode string) {
		var content string
		var refused *refusal
		if err := s.Store.Do(r.Context(), func(tx *rig.Tx) { content, refused = s.answer(tx, r, operation, body, mode) }); err != nil {
			refused = &refusal{"300", "INTERNAL_SERVER_ERROR", err.Error()}
		}
		if refused != nil {
			failure(w, refused.code, refused.reason, refused.detail)
			return
		}
		rig.WriteSOAP(w, http.StatusOK, "<"+operation+"Response>"+content+"</"+operation+"Response>")
	})
}

func (s codelists) answer(tx *rig.Tx, r *http.Request, operation string, request rig.Element, mode string) (string, *refusal) {
	count := func(bucket, key string) (n int) {
		tx.Get(bucket, key, &n)
		tx.Put(bucket, key, n+1)
		return n + 1
	}
	var numbers []string
	for _, id := range request.All("ID") {
		numbers = append(numbers, strings.TrimSpace(id.Text))
	}
	single := operation == "GetMappingByID" || operation == "GetCodelistByID" && languageCode.MatchString(request.Get("LanguageCode"))
	if single {
		count("edm-list-calls", operation+"/"+request.Get("ID"))
	} else {
		count("edm-list-calls", operation)
	}
	name, password, _ := r.BasicAuth()
	user, _, _ := strings.Cut(name, "|")
	switch {
	case mode == modeFault:
		return "", &refusal{"300", "INTERNAL_SERVER_ERROR", "Interner Server Fehler."}
	case mode == modeRefuse || !rig.GoodPassword(password):
		return "", &refusal{"101", "ACCESS_DENIED", "Zugriff verweigert."}
	case mode == modeQuota || count("edm-list-quota", user+"/"+s.Clock().Format(time.DateOnly)) > callsPerDay:
		return "", &refusal{"103", "MAX_NUMBER_OF_REQUESTS_EXCEEDED", "Erlaubte Anzahl der Zugriffe überschritten."}
	case len(numbers) == 0 || slices.ContainsFunc(numbers, func(n string) bool { return !listNumber.MatchString(n) }),
		operation != "GetLatestChangeDates" && (!single || len(numbers) > 1):
		return "", &refusal{"202", "NON_SCHEMA_CONFORMANT_REQUEST", "Nicht schemakonformer Request."}
	case mode == modePublish:
		tx.Put("edm-list-editions", wasteTypes, edition{editionOf(tx, wasteTypes).Version + 1, s.Clock()})
	}
	if single {
		return s.deliver(tx, user, numbers[0], request.Get("LanguageCode"), operation == "GetMappingByID", mode)
	}
	return changeDates(tx, numbers)
}

func noSuchList() *refusal {
	return &refusal{"204", "WRONG_DATA", "Unter der angegebenen Nummer konnte keine Codeliste gefunden werden."}
}

func editionOf(tx *rig.Tx, number string) edition {
	e := edition{1, time.Date(2024, time.January, 9, 8, 0, 0, 0, time.UTC)}
	tx.Get("edm-list-editions", number, &e)
	return e
}

func changeDates(tx *rig.Tx, numbers []string) (string, *refusal) {
	var b strings.Builder
	slices.Sort(numbers)
	for _, number := range slices.Compact(numbers) { // 7.2.3.2
		if _, ok := loadList(number, "de", 1); !ok && number != postcodes {
			return "", noSuchList()
		}
		fmt.Fprintf(&b, "<LatestChange><ID>%s</ID><ChangeDate>%s</ChangeDate></LatestChange>\n", number, editionOf(tx, number).Changed.Format(time.RFC3339Nano))
	}
	return b.String(), nil
}

func (s codelists) deliver(tx *rig.Tx, user, number, language string, relation bool, mode string) (string, *refusal) {
	var last time.Time
	if tx.Get("edm-list-asked", user+"/"+number, &last); mode == modeTooSoon || s.Clock().Sub(last) < listInterval {
		return "", &refusal{"102", "POLLING_INTERVALL_TOO_SHORT", "Notwendiges Zeitintervall zwischen zwei Anfragen noch nicht erreicht."}
	}
	tx.Put("edm-list-asked", user+"/"+number, s.Clock())
	_, exists := loadList(number, "de", 1)
	l, translated := loadList(number, language, editionOf(tx, number).Version)
	switch {
	case relation && number == postcodes:
		l = postcodeRelation()
	case relation || !exists:
		return "", noSuchList()
	case !translated:
		return "", &refusal{"203", "WRONG_DATA", "Die Codeliste liegt nicht in der geforderten Sprache vor."}
	}
	if mode == modeEmpty {
		l.rows = nil
	}
	content := l.genericode()
	if mode == modeCut {
		content = content[:strings.LastIndex(content, "<Row>")]
	}
	return content, nil
}
