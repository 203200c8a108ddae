package ebsm_test

import (
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
)

func TestEveryRequirementNamesTestsThatExist(t *testing.T) {
	project := os.DirFS(apptest.Path())
	read := func(path string) string {
		content, err := fs.ReadFile(project, path)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	var tests strings.Builder
	for _, pattern := range []string{"domain/*/*_test.go", "handlers/*_test.go", "handlers/*/*_test.go"} {
		paths, _ := fs.Glob(project, pattern)
		for _, path := range paths {
			tests.WriteString(read(path))
		}
	}
	page, name := read("docs/ebsm-requirements.md"), regexp.MustCompile("`(Test\\w+)`")
	for n := 1; n <= 21; n++ {
		_, rest, _ := strings.Cut(page, fmt.Sprintf("\n| %d |", n))
		row, _, _ := strings.Cut(rest, "\n")
		named := name.FindAllStringSubmatch(row, -1)
		if len(named) == 0 {
			t.Errorf("requirement %d names no test", n)
		}
		for _, m := range named {
			if !strings.Contains(tests.String(), "func "+m[1]+"(") {
				t.Errorf("requirement %d names %s, which does not exist", n, m[1])
			}
		}
	}
}
