package search

import "slices"

// Index finds the items of a list by their exact names, with a map look-up, or by words.
type Index struct {
	exact map[string][]int
	texts []string
}

// Add appends an item, with the text that its words are in and the names that mean just it.
func (x *Index) Add(text string, names ...string) {
	if x.exact == nil {
		x.exact = map[string][]int{}
	}
	item := len(x.texts)
	x.texts = append(x.texts, Fold(text))
	for _, name := range names {
		key := nameKey(name)
		if items := x.exact[key]; key != "" && (len(items) == 0 || items[len(items)-1] != item) {
			x.exact[key] = append(items, item)
		}
	}
}

// Exact returns the positions of the items that text names. The caller must not change them.
func (x *Index) Exact(text string) []int {
	// A code is its own key, and large files have little else.
	if items, ok := x.exact[text]; ok {
		return items
	}
	return x.exact[nameKey(text)]
}

// Partial returns the positions of the items that have all of text's words but are not Exact.
func (x *Index) Partial(text string) []int {
	words, exact := Words(text), x.Exact(text)
	var items []int
	for i, folded := range x.texts {
		if Contains(folded, words) && !slices.Contains(exact, i) {
			items = append(items, i)
		}
	}
	return items
}
