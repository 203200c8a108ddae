package field_test

import (
	"slices"
	"strings"
	"testing"

	"meldeportal/domain/field"
	"meldeportal/domain/rule"
)

func TestMissingValueIsAskedForAsItIsEntered(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		of   field.Type
		want string
	}{
		{field.Text{}, "fill it in"},
		{field.Code{}, "fill it in"},
		{field.Code{Few: true}, "pick an entry"},
		{field.Enum{{Value: "a"}}, "pick an entry"},
		{field.Flag{Optional: true}, "pick an entry"},
		{field.Flag{}, "tick the box"},
	} {
		schema := field.NewSchema(field.Section{Fields: []field.Field{{Path: "x", Type: c.of, Required: true}}})
		if found := schema.Check(field.Values{}, rule.Rule{}, rule.Rule{}); len(found) != 1 || !strings.Contains(found[0].Message.EN, c.want) {
			t.Errorf("%#v: %v, want %q", c.of, found, c.want)
		}
	}
}

func TestFindingsFollowTheForm(t *testing.T) {
	t.Parallel()
	schema := field.NewSchema(
		field.Section{Fields: []field.Field{{Path: "b"}, {Path: "a"}}},
		field.Section{List: "rows", Fields: []field.Field{{Path: "rows.*.y"}, {Path: "rows.*.x"}}},
	)
	want := []string{"", "b", "a", "rows.2.y", "rows.2.x", "rows.10.y", "unknown"}
	var found rule.Findings
	for _, path := range slices.Backward(want) {
		found = append(found, rule.Finding{Field: path})
	}
	var got []string
	for _, f := range schema.InOrder(found) {
		got = append(got, f.Field)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
