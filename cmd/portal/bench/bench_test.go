// Package bench measures the goals of docs/performance.md on the real binary.
// Each figure is printed next to its baseline from the same run.
package bench

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

var (
	records = flag.Int("records", 1_000_000, "the notes of the large tenant")
	only    = flag.String("only", "pages,files,load", "the parts to run")
	verbose = flag.Bool("pages", false, "print every page, not just the worst of its group")
)

const (
	smallRecords = 10_000
	smallTenants = 50
	smallTenant  = "klein-1"
)

// site is an installation on the real binary, with a clerk logged in to each tenant.
type site struct {
	*apptest.Cluster
	portal *apptest.Process
	clerks map[string]*apptest.Browser
}

// install builds what "portal demo --records" does for n notes, the same open work at any size, and fifty small tenants.
func install(b *testing.B, binary string, n int) site {
	p := apptest.New(b, apptest.OnSQLite, func(o *demo.Options) { o.Records = n + n/4 })
	openWork(p)
	clerk := p.As(demo.Waste, account.Clerk)
	user, err := p.DB.User(b.Context(), clerk.UserID)
	p.Must(err)
	for i := range smallTenants {
		s := p.Tell(demo.Waste, account.Clerk)
		s.By.Tenant = account.Tenant{Slug: fmt.Sprint("klein-", i+1), Name: demo.Company(i), Areas: []string{ebsm.Area}}
		p.Must(p.DB.InsertTenant(b.Context(), &s.By.Tenant))
		if i == 0 {
			p.Must(p.DB.SaveMembership(b.Context(), account.Membership{Tenant: s.By.Tenant, User: user, Role: account.Clerk, Read: account.AllScopes()}))
		}
		s.GenerateNotes(100)
	}
	cluster := p.Deploy(binary, 1)
	return site{Cluster: cluster, portal: cluster.Portals[0], clerks: map[string]*apptest.Browser{}}
}

// openWork adds a page of drafts of each kind that are overdue, and one that are nearly due.
// Without them, the small installation's lists of those would be quicker just for having fewer rows.
func openWork(p *apptest.Portal) {
	const first, page = 900_000, report.PageSize + 5
	waste, grants := p.Tell(demo.Waste, account.Clerk), p.Tell(demo.Grants, account.Clerk)
	for _, enter := range []func(n int, day string) report.Record{
		func(n int, day string) report.Record { return waste.Enter(ebsm.KindName, demo.Note(n, day)) },
		func(n int, day string) report.Record { return grants.Enter(tdb.CaseKind, demo.Case(first+n, day)) },
		func(n int, day string) report.Record {
			return grants.Enter(tdb.PaymentKind, demo.Payment(first+n, first, day))
		},
	} {
		today := p.Clock.Today()
		dueToday := today.AddDays(-today.DaysUntil(enter(0, string(today)).Due))
		for n := range 2 * page {
			enter(1+n, string(dueToday.AddDays(n/page*4-2)))
		}
	}
}

func (s site) clerk(b *testing.B, tenant string) *apptest.Browser {
	if tenant == smallTenant {
		tenant = demo.Waste
	}
	if s.clerks[tenant] == nil {
		s.clerks[tenant] = apptest.NewBrowser(b, s.portal.URL)
		s.clerks[tenant].Client.Transport = keepAlive()
		s.clerks[tenant].Login(demo.Email(tenant, account.Clerk), demo.Password).Want("Abmelden")
	}
	return s.clerks[tenant]
}

func BenchmarkGoals(b *testing.B) {
	binary := apptest.Build(b)
	small, large := install(b, binary, smallRecords), install(b, binary, *records)
	info, _ := os.Stat(large.Config.DatabaseFile())
	fmt.Printf("\n%d cores, %s; %d records take %d MB\n\n| Work | Figure | Baseline | Ratio | Goal | |\n|---|---|---|---|---|---|\n",
		runtime.NumCPU(), runtime.Version(), *records+*records/4, info.Size()>>20)
	idle, _ := large.portal.Memory()
	limit("Memory when idle", idle, 60, "MB")
	if strings.Contains(*only, "pages") {
		firstView(b, large)
		pages(b, small, large)
		searches(b, large)
	}
	if strings.Contains(*only, "files") {
		importAndDeliver(b, small, *records/10)
		export(b, large)
	}
	if strings.Contains(*only, "load") {
		load(b, large)
	}
	_, smallPeak := small.portal.Memory()
	_, largePeak := large.portal.Memory()
	limit("Peak memory in all of the above", max(smallPeak, largePeak), 256, "MB")
}

func verdict(met bool) string { return map[bool]string{true: "met", false: "**missed**"}[met] }

func short(d time.Duration) string {
	if d >= time.Second {
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
}

func ratio(work string, figure, baseline time.Duration, goal float64) {
	r := float64(figure) / float64(baseline)
	fmt.Printf("| %s | %s | %s | %.1f | %g | %s |\n", work, short(figure), short(baseline), r, goal, verdict(r <= goal))
}

func limit(work string, figure, goal int, unit string) {
	fmt.Printf("| %s | %d %s | | | %d %[3]s | %[5]s |\n", work, figure, unit, goal, verdict(figure <= goal))
}

func timed(work func()) time.Duration {
	start := time.Now()
	work()
	return time.Since(start)
}

func p95(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[(len(times)-1)*95/100]
}
