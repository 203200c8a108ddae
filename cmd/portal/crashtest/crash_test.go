// Package crashtest kills the real binary while it delivers, and then looks at what the receivers hold.
package crashtest

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/repo/repotest"
	"meldeportal/sandbox/rig"
)

type size struct{ records, kills int }

func TestNothingIsLostOrSentTwice(t *testing.T) {
	t.Parallel()
	binary, run := apptest.Build(t), size{records: 80, kills: 6}
	if os.Getenv("PORTAL_TEST_SOAK") != "" {
		run = size{records: 10_000, kills: 200}
	}
	var runs sync.WaitGroup
	for name, processes := range map[string]int{"SQLite": 1, "PostgreSQL": 2} {
		// Both mostly wait for leases to end, so they run at once whatever -parallel says.
		runs.Go(func() {
			t.Run(name, func(t *testing.T) {
				database := ""
				if processes > 1 {
					database = repotest.Postgres(t)
				}
				for _, violation := range crash(t, binary, database, processes, run) {
					t.Error(violation)
				}
			})
		})
	}
	runs.Wait()
}

// The same test, on a binary that sends again without asking, must find a note that was stored twice.
func TestItFailsWithoutAskingBeforeResending(t *testing.T) {
	t.Parallel()
	const ask = "\treturn channel.Ask(ctx, c), nil\n"
	original, dir := apptest.Path("domain", "report", "deliver.go"), t.TempDir()
	source, err := os.ReadFile(original)
	if err != nil || !strings.Contains(string(source), ask) {
		t.Fatalf("the step that asks is not where it was: %v", err)
	}
	blind := strings.Replace(string(source), ask, "\tif c.Message.State == InDoubt {\n\t\treturn Outcome{Result: Absent}, nil\n\t}\n"+ask, 1)
	overlay, _ := json.Marshal(map[string]any{"Replace": map[string]string{original: filepath.Join(dir, "deliver.go")}})
	for name, content := range map[string][]byte{"deliver.go": []byte(blind), "overlay.json": overlay} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	violations := crash(t, apptest.Build(t, "-overlay", filepath.Join(dir, "overlay.json")), "", 1, size{records: 8})
	if !strings.Contains(strings.Join(violations, "\n"), "note") {
		t.Errorf("no note was found twice: %q", violations)
	}
	t.Logf("found, as it should: %q", violations)
}

// crash runs the traffic and the kills, and returns what is wrong at the end.
func crash(t *testing.T, binary, database string, processes int, run size) []string {
	p := apptest.New(t, func(o *demo.Options) { o.Database = database })
	matching := p.Tell(demo.Waste, account.Clerk).Match(p.Tell(demo.Hauler, account.Clerk))
	cluster := p.Deploy(binary, processes)
	control := func(method string, sw rig.Switch) {
		body, _ := json.Marshal(sw)
		_, _, err := apptest.Request(t.Context(), method, cluster.Sandbox.URL+"/control/switches", nil, body)
		p.Must(err)
	}
	// Every run has at least one answer that is dropped after the work.
	control(http.MethodPost, rig.Switch{Service: "edm", Operation: "StoreEBSConsignment", Mode: rig.Drop, Count: 1})
	for _, service := range []string{"edm", "tdb"}[:min(run.kills, 2)] { // a run without kills has no other fault
		for _, sw := range []rig.Switch{{Mode: rig.Drop, Percent: 6}, {Mode: rig.Lose, Percent: 3}, {Mode: rig.Down, Percent: 3}, {Mode: rig.Slow, Percent: 40, DelayMS: 200}} {
			sw.Service = service
			control(http.MethodPost, sw)
		}
	}

	random := rand.New(rand.NewPCG(9, uint64(processes)))
	clients := &traffic{t: t, cluster: cluster, matching: matching.Key, day: string(p.Clock.Today().AddDays(-1)), connections: make(chan struct{}, 16)}
	stories, rounds := run.records*3/4, max(run.kills, 1) // every third story has two records
	var running sync.WaitGroup
	for round := range rounds {
		for n := round * stories / rounds; n < (round+1)*stories/rounds; n++ {
			delay := time.Duration(random.IntN(2000)) * time.Millisecond
			running.Go(func() {
				time.Sleep(delay)
				clients.story(n)
			})
		}
		if run.kills > 0 {
			time.Sleep(time.Duration(300+random.IntN(2400)) * time.Millisecond)
			victim := cluster.Portals[random.IntN(processes)]
			victim.Kill()
			p.Must(victim.Start())
		}
	}
	lastKill := time.Now()
	if run.kills > 0 {
		control(http.MethodDelete, rig.Switch{})
	}
	running.Wait()
	violations := clients.verify()
	t.Logf("%d records, %d kills; all was settled %s after the last", len(clients.acknowledged), run.kills, time.Since(lastKill).Round(time.Second))
	for _, portal := range cluster.Portals {
		if strings.Contains(portal.Log(), `"msg":"panic"`) {
			violations = append(violations, fmt.Sprint("a process panicked:\n", portal.Log()))
		}
	}
	return violations
}
