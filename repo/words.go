package repo

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/report"
	"meldeportal/domain/search"
)

// maxSearchWords bounds the work that one search can ask for.
const maxSearchWords = 8

// terms returns text's words, each once and marked with the tenant. A search
// so reads only that tenant's part of the index.
func terms(tenant int64, text string) []string {
	mark := strconv.FormatInt(tenant, 10) + "x"
	words := search.Words(text)
	slices.Sort(words)
	words = slices.Compact(words)
	for i, word := range words {
		words[i] = mark + word
	}
	return words
}

func (db *DB) saveWords(ctx context.Context, r report.Record, fresh bool) error {
	words := strings.Join(terms(r.Tenant, strings.Join(r.Text, " ")), " ")
	if fresh {
		return db.exec(ctx, `INSERT INTO record_words (words, docid) VALUES (?, ?)`, words, r.ID)
	}
	return db.exec(ctx, `UPDATE record_words SET words = ? WHERE docid = ?`, words, r.ID)
}

// matchWords requires the record r to have a word that begins with each of text's.
func (db *DB) matchWords(where *conditions, tenant int64, text string) {
	if words := terms(tenant, text); len(words) > 0 {
		words = words[:min(len(words), maxSearchWords)]
		where.add(`r.id IN (SELECT docid FROM record_words WHERE words MATCH ?)`, strings.Join(words, "* ")+"*")
	}
}
