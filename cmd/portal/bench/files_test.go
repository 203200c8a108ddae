package bench

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/repo"
)

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func table(n int, row func(int) map[string]string) []byte {
	var file bytes.Buffer
	w, paths := csv.NewWriter(&file), slices.Sorted(maps.Keys(row(0)))
	_ = w.Write(paths)
	for i := range n {
		texts, cells := row(i), make([]string, len(paths))
		for j, path := range paths {
			cells[j] = texts[path]
		}
		_ = w.Write(cells)
	}
	w.Flush()
	return file.Bytes()
}

type importStatus struct {
	ID                         string
	Done                       bool
	Records, Invalid, Accepted int
}

// upload imports a file through the API, and calls meanwhile until it is done.
func (s site) upload(b *testing.B, query string, file []byte, meanwhile func()) (status importStatus) {
	api := apptest.NewBrowser(b, s.portal.URL)
	api.Header.Set("Authorization", "Bearer "+s.Info.Tenants[demo.Grants].APIToken)
	page := api.Upload("/api/v1/imports?"+query, nil, apptest.File{Field: "file", Name: "rows.csv", Content: file}).WantStatus(http.StatusAccepted)
	for must(b, json.Unmarshal([]byte(page.Body), &status)); !status.Done; {
		meanwhile()
		must(b, json.Unmarshal([]byte(api.Get("/api/v1/imports/"+status.ID).WantStatus(http.StatusOK).Body), &status))
	}
	if status.Invalid > 0 || status.Records == 0 {
		b.Fatalf("the import ended as %+v", status)
	}
	return status
}

func importAndDeliver(b *testing.B, s site, rows int) {
	const perCase = 20
	day := string(civil.DateOf(time.Now()).AddDays(-1))
	pause := func() { time.Sleep(200 * time.Millisecond) }
	s.upload(b, "submit=true&kind="+tdb.CaseKind, table(rows/perCase, func(n int) map[string]string { return demo.Case(n, day) }), pause)
	payment := func(n int) map[string]string { return demo.Payment(n, n/perCase, day) }
	file := table(rows, payment)

	var idle, busy []time.Duration
	for range samples {
		idle = append(idle, timed(func() { must(b, s.saveForm(b.Context(), s.clerk(b, demo.Waste).Client, "Leerlauf")) }))
	}
	imported := timed(func() {
		s.upload(b, "kind="+tdb.PaymentKind, file, func() {
			busy = append(busy, timed(func() { must(b, s.saveForm(b.Context(), s.clerk(b, demo.Waste).Client, "Nebenher")) }))
			pause()
		})
	})
	ratio(fmt.Sprintf("Import of %d payments, against bare inserts", rows), imported, bareInserts(b, s, rows, payment), 4)
	ratio("Saving a form during that import, against idle", p95(busy), p95(idle), 10)
	ratio(fmt.Sprintf("Submitting and delivering the %d payments, against their import", rows), s.deliver(b, rows), imported, 1)
}

// deliver sends the imported drafts, a thousand at a time as a list's button does, and waits for the last verdict.
func (s site) deliver(b *testing.B, rows int) time.Duration {
	db, err := repo.Open(b.Context(), s.Config.Source())
	must(b, err)
	defer db.Close()
	tenant, err := db.TenantBySlug(b.Context(), demo.Grants)
	must(b, err)
	var ids []string
	for q := (report.Query{Kind: tdb.PaymentKind, Limit: 1000, Scopes: account.AllScopes()}); len(ids) < rows; {
		page, err := db.Records(b.Context(), tenant.ID, q)
		must(b, err)
		for _, r := range page {
			ids, q.After = append(ids, strconv.FormatInt(r.ID, 10)), report.CursorAt(r, q.Sort)
		}
	}
	ids = ids[:rows]
	slices.Reverse(ids)
	count := func(states ...report.State) int {
		n, err := db.CountRecords(b.Context(), tenant.ID, report.Query{Kind: tdb.PaymentKind, States: states, Limit: 1})
		must(b, err)
		return n
	}
	took := timed(func() {
		for part := range slices.Chunk(ids, 1000) {
			s.clerk(b, demo.Grants).Post("/t/grants/payments/send", map[string][]string{"id": part}).Want("Zum Senden übergeben")
		}
		for count(report.Queued, report.Sent, report.Unknown) > 0 {
			time.Sleep(100 * time.Millisecond)
		}
	})
	if count(report.Rejected) > 0 {
		b.Fatal("the sandbox rejected payments")
	}
	return took
}

// bareInserts writes the rows with one prepared statement into an empty copy
// of the table records with its indexes, a thousand in each synced transaction.
func bareInserts(b *testing.B, s site, rows int, row func(int) map[string]string) time.Duration {
	ctx := b.Context()
	source, err := sql.Open("sqlite3", s.Config.DatabaseFile())
	must(b, err)
	defer source.Close()
	var schema string
	must(b, source.QueryRowContext(ctx, `SELECT group_concat(sql, ';') FROM (SELECT sql FROM sqlite_master WHERE tbl_name = 'records' ORDER BY rowid)`).Scan(&schema))
	db, err := sql.Open("sqlite3", filepath.Join(b.TempDir(), "bare.db")+"?_journal_mode=WAL&_synchronous=FULL&_cache_size=-16000")
	must(b, err)
	defer db.Close()
	_, err = db.ExecContext(ctx, schema+`; ALTER TABLE records ADD COLUMN content TEXT`)
	must(b, err)
	arguments := make([][]any, rows)
	for n := range arguments {
		texts := row(n)
		content, _ := json.Marshal(texts)
		arguments[n] = []any{texts["date"], texts["id"], texts["id"], texts["body.okz"], 1 + n/20, texts["date"], texts["case"], texts["label"], texts["amount"], string(content)}
	}
	insert := `INSERT INTO records (due, key, title, scope, parent_id, date, party, party_name, amount, content, category, category_name, status,
		tenant_id, kind, once, created_at, revision, state, accepted_revision, accepted_in, accepted_at, message_id, prepared_by, remarks, tally)
		VALUES (` + strings.Repeat("?, ", 10) + `'1006071', 'Programm', '', 3, 'tdb-payment', '', 1, 1, 'draft', 0, '', 0, 0, 0, 'null', 'null')`
	return timed(func() {
		for part := range slices.Chunk(arguments, 1000) {
			tx, err := db.BeginTx(ctx, nil)
			must(b, err)
			statement, err := tx.PrepareContext(ctx, insert)
			must(b, err)
			for _, args := range part {
				_, err := statement.Exec(args...) //nolint:noctx // watching a context would slow the baseline
				must(b, err)
			}
			must(b, tx.Commit())
		}
	})
}

func export(b *testing.B, s site) {
	var size int64
	took := timed(func() { size = s.get(b, "/t/waste/tables/ebsm/xlsx") })
	_, peak := s.portal.Memory()
	limit(fmt.Sprintf("Peak memory after exporting %d notes as XLSX (%d MB in %s)", *records, size>>20, short(took)), peak, 256, "MB")
}
