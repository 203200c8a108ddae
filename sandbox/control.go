package sandbox

import (
	"encoding/json"
	"html/template"
	"net/http"
	"strconv"

	"meldeportal/sandbox/rig"
)

// The sandbox holds only practice data, so its controls need no login.
func (s *Sandbox) mountControl() {
	sameOrigin := http.NewCrossOriginProtection()
	handle := func(pattern string, h http.HandlerFunc) { s.Mux.Handle(pattern, sameOrigin.Handler(h)) }
	handle("GET /{$}", s.showControls)
	handle("POST /{$}", s.submitControls)
	handle("GET /healthz", func(http.ResponseWriter, *http.Request) {})
	handle("POST /control/switches", s.setSwitch)
	handle("DELETE /control/switches", func(http.ResponseWriter, *http.Request) { s.Switches.Clear() })
	handle("GET /control/state/{bucket}", s.showState)
}

func (s *Sandbox) setSwitch(w http.ResponseWriter, r *http.Request) {
	var sw rig.Switch
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 4096)).Decode(&sw); err != nil {
		http.Error(w, "the switch is not JSON: "+err.Error(), http.StatusBadRequest)
		return
	}
	s.Switches.Set(sw)
}

func (s *Sandbox) showState(w http.ResponseWriter, r *http.Request) {
	var values map[string]json.RawMessage
	if err := s.Store.Do(r.Context(), func(tx *rig.Tx) { values = tx.List(r.PathValue("bucket"), r.URL.Query().Get("prefix")) }); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(values) // a caller that has gone needs no answer
}

func (s *Sandbox) submitControls(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 4096)
	if mode := r.PostFormValue("mode"); mode == "" {
		s.Switches.Clear()
	} else {
		count, _ := strconv.Atoi(r.PostFormValue("count"))
		s.Switches.Set(rig.Switch{Service: r.PostFormValue("service"), Mode: mode, Count: count, DelayMS: 8000})
	}
	http.Redirect(w, r, s.URL+"/", http.StatusSeeOther)
}

func (s *Sandbox) showControls(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Security-Policy", "default-src 'none'; form-action 'self'")
	_ = controlPage.Execute(w, map[string]any{ // a caller that has gone needs no answer
		"Services": s.Modes, "On": s.Switches.On(), "Common": []string{rig.Slow, rig.Down, rig.Lose, rig.Drop},
	})
}

var controlPage = template.Must(template.New("").Parse(`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Meldeportal sandbox</title>
<main>
<h1>Meldeportal sandbox</h1>
<p>These services are stand-ins. Nothing that is sent here reaches an authority.</p>
<h2>Make a service fail</h2>
<p><b>slow</b> waits eight seconds, <b>down</b> answers 503, <b>lose</b> hangs up before the work and <b>drop</b> after it.</p>
{{range $service, $modes := .Services}}
<form method="post"><fieldset><legend>{{$service}}</legend>
<input type="hidden" name="service" value="{{$service}}">
<label>Mode <select name="mode">{{range $.Common}}<option>{{.}}{{end}}{{range $modes}}<option>{{.}}{{end}}</select></label>
<label>Calls (0 is all) <input name="count" value="1" size="4"></label>
<button>Switch on</button>
</fieldset></form>
{{end}}
<h2>Switched on</h2>
<ul>{{range .On}}<li>{{.Service}}: {{.Mode}}{{if .Count}}, {{.Count}} more{{end}}{{else}}<li>Nothing{{end}}</ul>
<form method="post"><button>Switch everything off</button></form>
</main></html>`))
