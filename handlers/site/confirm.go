package site

import (
	"bytes"
	"cmp"
	"io"
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/auth"
)

// confirming marks the address of a request that brings a held one back, together with the password.
const confirming = "_confirm"

// Client returns where the request comes from.
func (r *Request) Client() account.Client {
	return account.Client{Address: r.Address(), Agent: r.UserAgent()}
}

// bodyLimit allows for the growth of a request that is held in a page.
func bodyLimit(r *http.Request, route *Route) int64 {
	limit := cmp.Or(route.MaxBody, MaxForm)
	if route.Sensitive && r.URL.Query().Has(confirming) {
		return 2 * limit
	}
	return limit
}

// confirm reports whether a Sensitive request may go on. If the password has to
// be asked for first, the page that asks carries the whole request, encrypted,
// and so nothing that was typed or uploaded is lost.
func (s *Site) confirm(w http.ResponseWriter, r *Request) (bool, error) {
	if r.URL.Query().Has(confirming) {
		return s.resume(w, r)
	}
	if s.Accounts.Confirmed(r.Visitor) {
		return true, nil
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return false, err
	}
	request := append([]byte(r.Header.Get("Content-Type")+"\n"), body...)
	return false, s.askForPassword(w, r, s.Accounts.Hold(r.Visitor.User, r.URL.Path, request), i18n.Text{})
}

func (s *Site) resume(w http.ResponseWriter, r *Request) (bool, error) {
	if err := r.ReadForm(); err != nil {
		return false, err
	}
	held := r.PostFormValue("held")
	request, err := s.Accounts.Release(r.Visitor.User, r.URL.Path, held)
	if err != nil {
		return false, err
	}
	if password := r.PostFormValue("currentPassword"); !s.Accounts.Confirmed(r.Visitor) {
		if password == "" {
			return false, s.askForPassword(w, r, held, i18n.T("Bitte bestätigen Sie zuerst, wer Sie sind.", "Please confirm who you are first."))
		}
		if err := s.Accounts.Confirm(r.Context(), r.Visitor, password, r.Client()); fault.Is(err, fault.Internal) {
			return false, err
		} else if err != nil {
			return false, s.askForPassword(w, r, held, fault.From(err).Message)
		}
		r.Visitor.Session.ConfirmedAt = s.Clock()
	}
	contentType, body, _ := bytes.Cut(request, []byte("\n"))
	original := r.Clone(r.Context())
	query := original.URL.Query()
	query.Del(confirming)
	original.URL.RawQuery, original.Form, original.PostForm = query.Encode(), nil, nil
	original.Header.Set("Content-Type", string(contentType))
	original.Body, original.ContentLength = http.MaxBytesReader(w, io.NopCloser(bytes.NewReader(body)), int64(len(body))), int64(len(body))
	r.Request = original
	return true, nil
}

func (s *Site) askForPassword(w http.ResponseWriter, r *Request, held string, problem i18n.Text) error {
	query := r.URL.Query()
	query.Set(confirming, "1")
	// A button that meant to change a part of the page gets the whole of this one.
	w.Header().Set("HX-Retarget", "#main")
	w.Header().Set("HX-Reselect", "#main")
	w.Header().Set("HX-Reswap", "outerHTML")
	return r.Render(w, auth.Confirm(r.URL.EscapedPath()+"?"+query.Encode(), held, problem))
}
