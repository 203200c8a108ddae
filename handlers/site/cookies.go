package site

import (
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/gorilla/sessions"

	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

const (
	hostPrefix     = "__Host-"
	loginCookie    = "portal_login"
	flashCookie    = "portal_flash"
	keptCookie     = "portal_kept"
	languageCookie = "portal_language"
)

// NewCookies returns a store whose cookies are signed and encrypted, and end with the browser.
func NewCookies(signKey, encryptKey []byte, secure bool) sessions.Store {
	store := sessions.NewCookieStore(signKey, encryptKey)
	store.Options = &sessions.Options{Path: "/", HttpOnly: true, Secure: secure, SameSite: http.SameSiteLaxMode}
	if secure {
		return hostCookies{store}
	}
	return store
}

// hostCookies have the prefix by which browsers keep a neighbouring subdomain from setting them.
type hostCookies struct{ sessions.Store }

func (h hostCookies) New(r *http.Request, name string) (*sessions.Session, error) {
	return h.Store.New(r, hostPrefix+name)
}

// cookie returns a cookie's content; one that is missing or forged is empty.
func (r *Request) cookie(name string) *sessions.Session {
	session, _ := r.site.Cookies.New(r.Request, name)
	return session
}

// LoginToken is all that the login cookie holds; the login itself is in the database.
func (r *Request) LoginToken() string {
	token, _ := r.cookie(loginCookie).Values["token"].(string)
	return token
}

// SetLogin gives the browser a session's token; "" takes it away.
func (r *Request) SetLogin(w http.ResponseWriter, token string) error {
	cookie := r.cookie(loginCookie)
	if cookie.Values["token"] = token; token == "" {
		cookie.Options.MaxAge = -1
	}
	return cookie.Save(r.Request, w)
}

// Keep gives the browser something to carry, sealed, while it visits another site.
func (r *Request) Keep(w http.ResponseWriter, v any) error {
	content, err := json.Marshal(v)
	if err != nil {
		return err
	}
	cookie := r.cookie(keptCookie)
	cookie.Values["content"] = content
	return cookie.Save(r.Request, w)
}

// TakeKept reads what Keep gave the browser, if it has it, and takes it away.
func (r *Request) TakeKept(w http.ResponseWriter, v any) error {
	cookie := r.cookie(keptCookie)
	content, ok := cookie.Values["content"].([]byte)
	if !ok {
		return nil
	}
	cookie.Options.MaxAge = -1
	return errors.Join(json.Unmarshal(content, v), cookie.Save(r.Request, w))
}

func (r *Request) setFlash(w http.ResponseWriter, tone ui.Tone, message i18n.Text) error {
	const most = 600 // a cookie has little room
	text := []rune(message.In(r.Lang()))
	cookie := r.cookie(flashCookie)
	cookie.Values["tone"], cookie.Values["text"] = string(tone), string(text[:min(len(text), most)])
	return cookie.Save(r.Request, w)
}

func (r *Request) takeFlash(w http.ResponseWriter) (ui.Flash, error) {
	cookie := r.cookie(flashCookie)
	if cookie.IsNew || r.Header.Get("HX-Request") != "" {
		return ui.Flash{}, nil
	}
	tone, _ := cookie.Values["tone"].(string)
	text, _ := cookie.Values["text"].(string)
	cookie.Options.MaxAge = -1
	return ui.Flash{Tone: ui.Tone(tone), Text: text}, cookie.Save(r.Request, w)
}

// SetLanguage remembers the language that the user chose.
func (r *Request) SetLanguage(w http.ResponseWriter, l i18n.Lang) {
	const year = 365 * 24 * 60 * 60
	name, secure := languageCookie, r.cookie(loginCookie).Options.Secure
	if secure {
		name = hostPrefix + name
	}
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // Secure follows the login cookie's
		Name: name, Value: string(l), Path: "/", MaxAge: year,
		HttpOnly: true, Secure: secure, SameSite: http.SameSiteLaxMode,
	})
}

// language is the user's choice, or else the first of the two that the browser asks for.
func language(r *http.Request) i18n.Lang {
	wishes := r.Header.Get("Accept-Language")
	for _, name := range []string{languageCookie, hostPrefix + languageCookie} {
		if cookie, err := r.Cookie(name); err == nil {
			wishes = cookie.Value
		}
	}
	for wish := range strings.SplitSeq(wishes, ",") {
		for _, l := range []i18n.Lang{i18n.DE, i18n.EN} {
			if strings.HasPrefix(strings.TrimSpace(wish), string(l)) {
				return l
			}
		}
	}
	return i18n.DE
}
