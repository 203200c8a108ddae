package evidence

import (
	"testing"

	"meldeportal/domain/audit"
)

func TestDetailsAreWordedForPeople(t *testing.T) {
	for _, c := range []struct{ action, detail, want string }{
		{"tenant.changed", "areas=[ebsm tdb] four-eyes=true require-totp=false", "Bereiche: EBSM TDB; Vier-Augen-Prinzip: ja; zweiter Faktor verlangt: nein"},
		{"member.changed", "a@example.org role=clerk read=[*] write=[] disabled=false", "a@example.org; Rolle: Sachbearbeitung; lesen für: alle; melden für: keine; gesperrt: nein"},
		{"connection.consented", "edm sandbox", "edm, Sandbox (Übung)"},
		{"person.looked-up", "several", "mehrere Treffer"},
		{"record.rejected", "schema", "passt nicht zum Schema"},
		{"record.saved", "", ""},
		{"message.created", "StoreEBSConsignment", ""},
		{"tenant.created", "schema", "schema"},
		{"body.saved", "100%", "100%"},
	} {
		if got := Detail(audit.Entry{Action: c.action, Detail: c.detail}).DE; got != c.want {
			t.Errorf("%s %q reads %q, want %q", c.action, c.detail, got, c.want)
		}
	}
}
