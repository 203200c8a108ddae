package field

import (
	"maps"
	"slices"
	"strings"
)

// Without returns a copy that lacks the fields at or below some paths.
func (v Values) Without(paths ...string) Values {
	rest := v.Clone()
	maps.DeleteFunc(rest, func(path string, _ Value) bool {
		return slices.ContainsFunc(paths, func(gone string) bool { return path == gone || strings.HasPrefix(path, gone+".") })
	})
	return rest
}
