package i18n

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	verb        = regexp.MustCompile(`%(?:\[\d\])?[-+0-9.]*([a-zA-Z])`)
	germanWord  = regexp.MustCompile(`\b(der|die|das|und|nicht|ist|Sie|Bitte|oder|wird|für|mit|kein|keine)\b`)
	englishWord = regexp.MustCompile(`\b(the|The|and|not|is|you|Please|or|with|must|has)\b`)
)

// untranslated says what is wrong with a pair of wordings, if anything.
func untranslated(de, en string) string {
	verbs := func(text string) (found []string) {
		for _, m := range verb.FindAllStringSubmatch(strings.ReplaceAll(text, "%%", ""), -1) {
			found = append(found, m[1])
		}
		slices.Sort(found)
		return slices.Compact(found)
	}
	switch {
	case (de == "") != (en == ""):
		return "one language is missing"
	case germanWord.MatchString(en):
		return "the English text is German"
	case englishWord.MatchString(de):
		return "the German text is English"
	case de == en && len(strings.Fields(verb.ReplaceAllString(de, ""))) > 3:
		return "a whole phrase is the same in both"
	case !slices.Equal(verbs(de), verbs(en)):
		return "the placeholders differ"
	}
	return ""
}

func TestFaultyPairsAreRecognised(t *testing.T) {
	for _, pair := range [][2]string{{"Hallo", ""}, {"Bitte warten", "Bitte warten"}, {"Please wait", "Bitte warten"}, {"%d Tage", "days"}} {
		if untranslated(pair[0], pair[1]) == "" {
			t.Errorf("%q passes", pair)
		}
	}
}

func walkSource(t *testing.T, suffix string, each func(path string)) {
	for _, dir := range []string{"cmd", "domain", "handlers", "repo", "web"} {
		if err := filepath.WalkDir(filepath.Join("..", "..", dir), func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, suffix) && !strings.HasSuffix(path, "_test.go") {
				each(path)
			}
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryWordingHasItsTranslation(t *testing.T) {
	pairs := 0
	walkSource(t, ".go", func(path string) {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if de, en, ok := wordings(node); ok {
				if pairs++; untranslated(de, en) != "" {
					t.Errorf("%s: %s: %q, %q", files.Position(node.Pos()), untranslated(de, en), de, en)
				}
			}
		}
	})
	if pairs < 300 {
		t.Errorf("only %d wordings were found", pairs)
	}
}

// wordings returns the texts of a call of i18n.T or ui.T.
func wordings(node ast.Node) (de, en string, ok bool) {
	call, ok := node.(*ast.CallExpr)
	if !ok {
		return "", "", false
	}
	name := call.Fun
	if selector, ok := name.(*ast.SelectorExpr); ok {
		name = selector.Sel
	}
	if id, ok := name.(*ast.Ident); !ok || id.Name != "T" {
		return "", "", false
	}
	var texts []string
	for _, arg := range call.Args[:min(3, len(call.Args))] {
		if literal, ok := arg.(*ast.BasicLit); ok && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value)
			texts = append(texts, text)
		}
	}
	if len(texts) < 2 {
		return "", "", false
	}
	return texts[0], texts[1], true
}

// Text that stands in a template's markup is the same in both languages, so it must be no prose.
func TestTemplatesHaveNoWordingOfTheirOwn(t *testing.T) {
	written := regexp.MustCompile(`templruntime\.WriteString\(templ_7745c5c3_Buffer, \d+, "(.*)"\)`)
	text := regexp.MustCompile(`(?:^|>)([^<>"=]*)(?:<|$)`)
	word := regexp.MustCompile(`\pL\p{Ll}{3,}`)
	names := []string{"Meldeportal", "checked", "selected", "open", "hidden", "disabled", "required", "autofocus", "novalidate", "multiple", "readonly"}
	seen := 0
	walkSource(t, "_templ.go", func(path string) {
		source, _ := os.ReadFile(path)
		for _, markup := range written.FindAllSubmatch(source, -1) {
			seen++
			plain := regexp.MustCompile(`<(code|pre|kbd)>[^<]*`).ReplaceAll(markup[1], nil)
			for _, between := range text.FindAllSubmatch(plain, -1) {
				for _, w := range word.FindAllString(string(between[1]), -1) {
					if !slices.Contains(names, w) {
						t.Errorf("%s has the untranslated text %q", path, between[1])
					}
				}
			}
		}
	})
	if seen == 0 {
		t.Error("no markup was found")
	}
}
