package aval

import (
	"maps"
	"net/http"
	"slices"

	"meldeportal/sandbox/rig"
)

// modeEmpty makes the catalogue service deliver lists without entries.
const modeEmpty = "empty"

type catalogue struct {
	description string
	entries     map[string]string
}

// catalogues has only the ids that the API file gives as examples, and a
// meaning only where that file states one.
func catalogues() map[string]catalogue {
	const unknown = "Beispielwert der Spezifikation"
	return map[string]catalogue{
		"AB.1": {"Behälter", map[string]string{"AB.1.11.2500.0": unknown}},
		"AD.1": {"Dokumente", map[string]string{"AD.1.101": "Leistungsschein"}},
		"AE.1": {"Einheiten", map[string]string{"AE.1.103": "Tonnen", "AE.1.400": "Stück"}},
		"AL.1": {"Leistungen", map[string]string{"AL.1.13.19.0": unknown}},
		"AS.1": {"Stoffe", map[string]string{"AS.1.91.150106.0.0": unknown}},
		"AV.1": {"Abweichungen", map[string]string{"AV.1.104": unknown}},
		"AZ.1": {"Zyklen", map[string]string{"AZ.1.02.0.0.0": unknown}},
	}
}

func mountCatalogues(r rig.Rig) {
	const updated = "2024-01-01T00:00:00Z"
	r.Modes[CatalogueService] = []string{modeEmpty}
	r.Mux.HandleFunc("GET /aval/catalogues/catalog", func(w http.ResponseWriter, _ *http.Request) {
		r.Switches.Serve(w, CatalogueService, "catalog", func(w http.ResponseWriter, _ string) {
			var list []map[string]string
			all := catalogues()
			for _, tag := range slices.Sorted(maps.Keys(all)) {
				list = append(list, map[string]string{"avalTagAndVersion": tag, "description": all[tag].description, "lastEntryUpdate": updated})
			}
			answer(w, http.StatusOK, list)
		})
	})
	r.Mux.HandleFunc("GET /aval/catalogues/catalog/{tag}/entries", func(w http.ResponseWriter, request *http.Request) {
		r.Switches.Serve(w, CatalogueService, "entries", func(w http.ResponseWriter, mode string) {
			c, ok := catalogues()[request.PathValue("tag")]
			if !ok {
				http.NotFound(w, request)
				return
			}
			list := []map[string]any{}
			for _, id := range slices.Sorted(maps.Keys(c.entries)) {
				if mode != modeEmpty {
					list = append(list, map[string]any{"avalId": id, "description": c.entries[id], "lastUpdate": updated, "validFrom": updated, "validTo": nil})
				}
			}
			answer(w, http.StatusOK, list)
		})
	})
}
