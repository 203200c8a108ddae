package main

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/repo"
)

// directly opens a data folder's database behind the portal's back.
func directly(t *testing.T, dir string) *sql.DB {
	db, err := sql.Open("sqlite3", "file:"+app.Config{Data: dir}.DatabaseFile()+"?_busy_timeout=10000")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func alter(t *testing.T, dir, statement string) {
	t.Helper()
	if _, err := directly(t, dir).ExecContext(t.Context(), statement); err != nil {
		t.Fatal(err)
	}
}

func TestVerifyFindsTampering(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	s := p.Tell(demo.Waste, account.Clerk)
	note := s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))[0]
	s.Change(note, "nachgewogen", map[string]string{"waste.mass": "99"})
	p.Stop()
	expect(t, 0, "No problems found", "verify", "--data", p.Data)

	const last = `tenant_id = 1 AND number = (SELECT max(number) FROM audit WHERE tenant_id = 1)`
	const cutEnd = `DELETE FROM audit WHERE ` + last + `;
		UPDATE audit_heads SET (number, link) = (SELECT number, mac FROM audit WHERE ` + last + `) WHERE tenant_id = 1;
		DELETE FROM revisions WHERE number = 2; UPDATE records SET revision = 1`
	for statement, found := range map[string]string{
		`UPDATE audit SET actor = 'Jemand' WHERE tenant_id = 1 AND number = 2`: "waste: audit entry 2 was changed",
		`UPDATE audit SET at = at - 1 WHERE ` + last:                           "was changed",
		`DELETE FROM audit WHERE tenant_id = 1 AND number = 2`:                 "audit entry 2 was removed",
		`DELETE FROM audit WHERE ` + last:                                      "was removed",
		cutEnd:                                                                 "later ones were removed",
		`DELETE FROM audit WHERE tenant_id = 3; DELETE FROM audit_heads WHERE tenant_id = 3`:          "grants: the audit trail",
		`UPDATE audit SET action = 'key.replaced', subject = 'key', subject_id = 0 WHERE ` + last:     "was changed",
		`UPDATE revisions SET content = replace(content, '120.5', '12.5')`:                            "revision 1 of record 1 was changed",
		`UPDATE revisions SET content = 'x' WHERE number = 1`:                                         "revision 1 of record 1 cannot be read",
		`DELETE FROM revisions WHERE number = 1`:                                                      "revision 1 of record 1 was removed",
		`UPDATE records SET revision = 1`:                                                             "record 1 does not show its last revision",
		`INSERT INTO revisions SELECT record_id, 3, content, 0, 1, 'x', '', 1 FROM revisions LIMIT 1`: "revision 3 of record 1 has no audit entry",
		`UPDATE message_bodies SET body = body || ' '`:                                                "message 1 was changed",
		`DELETE FROM messages`:                                                    "message 1 was removed",
		`UPDATE exchanges SET answer = x'00' WHERE id = 1`:                        "exchange 1 was changed",
		`DELETE FROM exchanges WHERE id = 2`:                                      "exchange 2 was removed",
		`DELETE FROM audit WHERE tenant_id = 2; DELETE FROM tenants WHERE id = 2`: "refer to missing rows of tenants",
		`UPDATE connections SET sealed = sealed || 'x'`:                           "is damaged",
	} {
		dir := t.TempDir()
		p.Must(repo.Backup(t.Context(), p.DatabaseFile(), app.Config{Data: dir}.DatabaseFile()))
		alter(t, dir, statement)
		expect(t, 1, found, "verify", "--data", dir, "--key", p.KeyFile())
	}

	// Work that goes on afterwards does not cover it up.
	alter(t, p.Data, cutEnd)
	expect(t, 0, "", "user", "operator", "--data", p.Data, demo.Email(demo.Waste, account.Admin))
	expect(t, 1, "does not follow the one before it", "verify", "--data", p.Data)

	dir := t.TempDir()
	expect(t, 1, "there is no database", "verify", "--data", dir)
	p.Must(os.WriteFile(filepath.Join(dir, "portal.db"), []byte("This was a database once, and is none any more."), 0o600))
	expect(t, 1, "not a database", "verify", "--data", dir)
}
