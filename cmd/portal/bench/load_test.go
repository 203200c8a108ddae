package bench

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/repo"
)

// saveForm saves a new note as a draft, and loads the page that follows.
func (s site) saveForm(ctx context.Context, client *http.Client, remark string) error {
	form := url.Values{"do": {"draft"}, "once": {rand.Text()}, "remark": {remark}}
	for path, text := range demo.Note(1, time.Now().AddDate(0, 0, -1).Format(time.DateOnly)) {
		form.Set(path, text)
	}
	r, _ := http.NewRequestWithContext(ctx, http.MethodPost, s.portal.URL+"/t/waste/notes/new", strings.NewReader(form.Encode()))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	_, err := fetch(client, r)
	return err
}

// load has 200 logins read and write for a minute, without any pause for thought.
func load(b *testing.B, s site) {
	const users, remark = 200, "Lastprobe"
	clients := make([]*http.Client, users)
	for i := range clients {
		browser := apptest.NewBrowser(b, s.portal.URL)
		browser.Client.Transport = keepAlive()
		browser.Login(demo.Email(demo.Waste, account.Clerk), demo.Password).Want("Abmelden")
		clients[i] = browser.Client
	}
	var requests, saved, failed atomic.Int64
	var running sync.WaitGroup
	end := time.Now().Add(time.Minute)
	for i, client := range clients {
		running.Go(func() {
			for n := i; time.Now().Before(end); n++ {
				var err error
				if path := []string{"", "/t/waste", "/t/waste/notes", "/t/waste/notes?q=Gruber", "/t/waste/notes/4000"}[n%5]; path != "" {
					r, _ := http.NewRequestWithContext(b.Context(), http.MethodGet, s.portal.URL+path, nil)
					_, err = fetch(client, r)
				} else if err = s.saveForm(b.Context(), client, remark); err == nil {
					saved.Add(1)
				}
				if requests.Add(1); err != nil && failed.Add(1) == 1 {
					b.Log(err)
				}
			}
		})
	}
	running.Wait()

	db, err := repo.Open(b.Context(), s.Config.Source())
	must(b, err)
	defer db.Close()
	tenant, err := db.TenantBySlug(b.Context(), demo.Waste)
	must(b, err)
	stored, err := db.CountRecords(b.Context(), tenant.ID, report.Query{Kind: ebsm.KindName, Text: remark, Limit: 1 << 30})
	must(b, err)
	fmt.Printf("| %d users for a minute: %d actions, %d of them saves | %d errors, %d lost | | | none | %s |\n",
		users, requests.Load(), saved.Load(), failed.Load(), saved.Load()-int64(stored), verdict(failed.Load() == 0 && saved.Load() == int64(stored)))
}
