package repo

import (
	"context"
	"sync"
)

// Queries runs work, and returns each query that was made meanwhile with SQLite's plan for it.
func (db *DB) Queries(ctx context.Context, work func()) (map[string][]string, error) {
	var mu sync.Mutex
	seen := map[string][]any{}
	watch := func(query string, args []any) {
		mu.Lock()
		defer mu.Unlock()
		seen[query] = args
	}
	db.watch.Store(&watch)
	work()
	db.watch.Store(nil)

	mu.Lock()
	defer mu.Unlock()
	plans := map[string][]string{}
	for query, args := range seen {
		steps, err := all(ctx, db, func(step *string) []any { return []any{new(int), new(int), new(int), step} }, `EXPLAIN QUERY PLAN `+query, args...)
		if err != nil {
			return nil, err
		}
		plans[query] = steps
	}
	return plans, nil
}
