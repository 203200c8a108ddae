package token_test

import (
	"database/sql"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

func TestATokenWorksWhenItsUseCannotBeNoted(t *testing.T) {
	p := apptest.New(t, apptest.OnSQLite)
	db, err := sql.Open("sqlite3", p.DatabaseFile())
	p.Must(err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), `CREATE TRIGGER no_room BEFORE UPDATE ON api_tokens BEGIN SELECT RAISE(ABORT, 'disk is full'); END`)
	p.Must(err)

	secret := p.Info.Tenants[demo.Waste].APIToken
	if _, by, err := p.Tokens.Admit(t.Context(), secret); err != nil || by.Role != account.Clerk {
		t.Errorf("admitted as %q, %v", by.Role, err)
	}
	if log := p.Log(); !strings.Contains(log, "a token's use was not noted") || strings.Contains(log, secret) {
		t.Errorf("the log is:\n%s", log)
	}
}
