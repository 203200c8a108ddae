package api_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/handlers/api"
)

// The page's examples run as one script, and each "# →" line must occur in what its block prints.
func TestTheExamplesInTheDocsWork(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	page, err := os.ReadFile(apptest.Path("docs", "api.md"))
	p.Must(err)
	var blocks []string
	for _, m := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		blocks = append(blocks, m[1])
	}
	script := exec.CommandContext(t.Context(), "timeout", "120", "sh", "-ec", strings.Join(blocks, "\necho @@@\n"))
	script.Dir, script.Env = apptest.Path(), append(os.Environ(), "URL="+p.URL, "TOKEN="+p.Info.Tenants[demo.Waste].APIToken, "no_proxy=*")
	output, err := script.CombinedOutput()
	printed := strings.Split(string(output), "@@@")
	if err != nil || len(printed) != len(blocks) || len(blocks) < 5 {
		t.Fatalf("%v after %d of %d examples:\n%s", err, len(printed), len(blocks), output)
	}
	for i, block := range blocks {
		for _, m := range regexp.MustCompile(`# → (.*)`).FindAllStringSubmatch(block, -1) {
			for part := range strings.SplitSeq(m[1], "…") {
				if !strings.Contains(printed[i], strings.TrimSpace(part)) {
					t.Errorf("%s\ndoes not print %s, but %s", block, part, printed[i])
				}
			}
		}
	}
}

func TestTheDocumentHasEveryRouteAndNoOther(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	described := map[string]bool{"GET " + api.Base + "/openapi.json": true}
	for path, item := range openAPI(t, p).Paths.Map() {
		for method := range item.Operations() {
			described[method+" "+api.Base+path] = true
		}
	}
	for _, route := range p.Site.Routes() {
		if strings.Contains(route.Pattern, " "+api.Base) && !described[route.Pattern] {
			t.Errorf("%s is not described", route.Pattern)
		}
		delete(described, route.Pattern)
	}
	if len(described) > 0 {
		t.Errorf("described, and not served: %v", described)
	}
}
