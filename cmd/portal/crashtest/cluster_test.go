package crashtest

import (
	"net/http"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/repo/repotest"
)

// Cookies do not go by the port, so one browser stands for a user whom a load balancer passes from process to process.
func TestLoginsImportsAndThrottlesSpanProcesses(t *testing.T) {
	t.Parallel()
	database := repotest.Postgres(t)
	cluster := apptest.New(t, func(o *demo.Options) { o.Database = database }).Deploy(apptest.Build(t), 2)
	one, other := apptest.NewBrowser(t, cluster.Portals[0].URL), apptest.NewBrowser(t, cluster.Portals[1].URL)
	other.Client.Jar = one.Client.Jar

	one.Login(demo.Email(demo.Waste, account.Clerk), demo.Password).Want("Abmelden")
	file := apptest.File{Field: "file", Name: "liste.csv", Content: apptest.Sample(t, "begleitscheine.csv")}
	upload := one.Get("/t/waste/imports").Press("Hochladen und prüfen", nil, file)
	other.Get(upload.Path).Until("Wartet auf Bestätigung").Press("Als Entwürfe übernehmen", nil).Until("Übernommen")
	one.Get("/t/waste/notes").Want("901/26")

	guessers := []*apptest.Browser{apptest.NewBrowser(t, cluster.Portals[0].URL), apptest.NewBrowser(t, cluster.Portals[1].URL)}
	reader := demo.Email(demo.Waste, account.Reader)
	for n := range 10 {
		guessers[n%2].Login(reader, "falsch").WantStatus(http.StatusUnauthorized)
	}
	guessers[0].Login(reader, demo.Password).WantStatus(http.StatusTooManyRequests)
}
