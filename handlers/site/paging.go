package site

import (
	"strconv"

	"meldeportal/web/templates/ui"
)

// Position returns the number in the query at which a page of a list starts, or 0.
// Unlike Int it does not touch the body, which may be an upload.
func (r *Request) Position(parameter string) int {
	n, _ := strconv.ParseInt(r.URL.Query().Get(parameter), 10, 32)
	return max(0, int(n))
}

// Pages returns the links of a list whose position is in a parameter. next is "" on the last page.
func (r *Request) Pages(parameter, next string) (pages ui.Pages) {
	query := r.URL.Query()
	if query.Has(parameter) {
		query.Del(parameter)
		pages.First = r.URL.Path + "?" + query.Encode()
	}
	if next != "" {
		query.Set(parameter, next)
		pages.Next = r.URL.Path + "?" + query.Encode()
	}
	return pages
}

// ByKey cuts a page from up to size+1 rows. The next page starts beyond its last row's key.
func ByKey[T any](r *Request, parameter string, rows []T, size int, key func(T) int64) ([]T, ui.Pages) {
	if len(rows) <= size {
		return rows, r.Pages(parameter, "")
	}
	return rows[:size], r.Pages(parameter, strconv.FormatInt(key(rows[size-1]), 10))
}

// BySkip cuts a page from a list that is in memory as a whole.
func BySkip[T any](r *Request, all []T, size int) ([]T, ui.Pages) {
	skip := min(r.Position("skip"), len(all))
	return ByKey(r, "skip", all[skip:], size, func(T) int64 { return int64(skip + size) })
}
