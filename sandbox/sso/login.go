package sso

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"net/http"
)

const loginStyle = `body { max-width: 32rem; margin: 6vh auto; padding: 0 1rem; font: 1rem/1.45 system-ui, sans-serif; }
input { display: block; }
input, button { padding: 0.25rem 0.5rem; font: inherit; }`

// The issuer does not know the reader's language, so its page has both.
var loginPage = template.Must(template.New("").Parse(`<!doctype html>
<html lang="de"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Sandbox: Single Sign-on</title>
<style>` + loginStyle + `</style>
<main>
<h1>Sandbox: Single Sign-on</h1>
<p>Diese Anmeldung ist eine Übung. Sie nimmt jeden Benutzer mit einem Passwort, das mit „sandbox“ beginnt. Die Demo kennt den Benutzer „clerk“.</p>
<p lang="en">This login is for practice. It takes any user, with a password that begins with “sandbox”. The demo knows the user “clerk”.</p>
{{if .Failed}}<p role="alert"><strong>Benutzer oder Passwort ist falsch. <span lang="en">The user or the password is wrong.</span></strong></p>{{end}}
<form method="post">
<p><label>Benutzer / <span lang="en">User</span> <input name="user" value="{{.User}}"></label></p>
<p><label>Passwort / <span lang="en">Password</span> <input name="password" type="password"></label></p>
<p><button>Anmelden / <span lang="en">Log in</span></button></p>
</form>
</main></html>`))

func askForLogin(w http.ResponseWriter, user string, failed bool) {
	sum := sha256.Sum256([]byte(loginStyle))
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'sha256-"+base64.StdEncoding.EncodeToString(sum[:])+"'")
	_ = loginPage.Execute(w, map[string]any{"User": cmp.Or(user, "clerk"), "Failed": failed}) // a caller that has gone needs no answer
}
