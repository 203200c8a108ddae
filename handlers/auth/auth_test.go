package auth_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

func TestLoginLeadsBackOnlyWithinThePortal(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	fill := apptest.Fill{"email": "Clerk@Waste.example ", "password": demo.Password}
	p.Browser().Get("/t/waste/notes?state=draft").Press("Anmelden", fill).Want("Zu diesem Filter")
	for _, next := range []string{"//elsewhere.invalid", "https://elsewhere.invalid", `/\elsewhere.invalid`} {
		b := p.Browser()
		b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		if to := b.Get("/login?next="+url.QueryEscape(next)).Press("Anmelden", fill).Header.Get("Location"); to != "/" {
			t.Errorf("next=%s leads to %s", next, to)
		}
	}
}

func TestLogoutRevokesTheCookie(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, copied := p.Login(demo.Waste, account.Clerk), p.Browser()
	address, _ := url.Parse(p.URL)
	copied.Client.Jar.SetCookies(address, b.Client.Jar.Cookies(address))
	copied.Get("/t/waste").Want("Abmelden")
	b.Get("/t/waste").Press("Abmelden", nil).Want("Sie sind abgemeldet")
	copied.Get("/t/waste").Lack("Abmelden")
}

func TestLoginExpires(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	busy, polling := p.Login(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Clerk)
	polling.Header.Set("HX-Trigger", "live")
	for elapsed := 50 * time.Minute; elapsed < account.MaxSessionAge; elapsed += 50 * time.Minute {
		p.Advance(50 * time.Minute)
		busy.Get("/t/waste").Want("Abmelden")
		if page := polling.Get("/t/waste"); elapsed > account.MaxSessionIdle {
			page.Lack("Abmelden")
		}
	}
	p.Advance(50 * time.Minute)
	busy.Get("/t/waste").Lack("Abmelden")
}

func TestGuessingIsThrottled(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b, clerk := p.Browser(), demo.Email(demo.Waste, account.Clerk)
	for range 10 {
		b.Login(clerk, "falsch").WantStatus(http.StatusUnauthorized).Want("stimmen nicht")
	}
	b.Login(clerk, demo.Password).WantStatus(http.StatusTooManyRequests).Want("15 Minuten")
	p.Login(demo.Waste, account.Reader)

	for n := range 39 {
		b.Login(fmt.Sprint(n, "@nowhere.example"), "falsch").WantStatus(http.StatusUnauthorized).Want("stimmen nicht")
	}
	b.Login(demo.Email(demo.Waste, account.Admin), demo.Password).WantStatus(http.StatusTooManyRequests)
	p.Advance(16 * time.Minute)
	p.Login(demo.Waste, account.Clerk)
}
