package repo

import (
	"context"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/report"
	"meldeportal/domain/search"
)

// The bounds on the work that a search, or a very long word, can cause.
const (
	maxSearchWords = 8
	maxWordBytes   = 64
)

// terms returns text's words, each once and marked with the tenant and the
// kind. A search so reads only its own part of the index, where joining a
// second word that every row of a tenant has would read all of it.
func terms(tenant int64, kind, text string) []string {
	const kinds = 36 * 36
	mark := strconv.FormatInt(tenant, 10) + "x" + strconv.FormatUint(uint64(kinds+crc32.ChecksumIEEE([]byte(kind))%kinds), 36)[1:]
	words := search.Words(text)
	for i, word := range words {
		words[i] = mark + strings.ToValidUTF8(word[:min(len(word), maxWordBytes)], "")
	}
	slices.Sort(words)
	return slices.Compact(words)
}

func (db *DB) saveWords(ctx context.Context, r report.Record, fresh bool) error {
	words := strings.Join(terms(r.Tenant, r.Kind, strings.Join(r.Text, " ")), " ")
	if fresh {
		return db.exec(ctx, `INSERT INTO record_words (words, docid) VALUES (?, ?)`, words, r.ID)
	}
	return db.exec(ctx, `UPDATE record_words SET words = ? WHERE docid = ?`, words, r.ID)
}

// matchWords returns the condition that the row w of record_words has a word
// that begins with each of the query's, or "" if the query has no words.
func (db *DB) matchWords(tenant int64, q report.Query) (condition, argument string) {
	words := terms(tenant, q.Kind, q.Text)
	switch words = words[:min(len(words), maxSearchWords)]; {
	case len(words) == 0:
		return "", ""
	case db.postgres:
		return `array_to_tsvector(string_to_array(w.words, ' ')) @@ CAST(? AS tsquery)`, strings.Join(words, ":* & ") + ":*"
	}
	return `w.words MATCH ?`, strings.Join(words, "* ") + "*"
}
