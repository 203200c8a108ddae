package repo

import "context"

// mostRemembered bounds the look-ups that a batch keeps on one subject.
const mostRemembered = 500

type batchKey struct{}

// subject is what a write makes a batch forget: a kind of records, or a table.
type subject struct {
	tenant int64
	name   string
}

// batch holds the answers to look-ups, by their subject and key.
type batch map[subject]map[string]any

// Batch returns a context for one goroutine's work on many records, which ask
// for the same few cases, programmes and bodies. Within it each is read once,
// and again after a write through the same context. It misses what others
// write, so work that must not miss that calls Batch inside its transaction.
func (db *DB) Batch(ctx context.Context) context.Context {
	if batchOf(ctx) != nil {
		return ctx
	}
	return context.WithValue(ctx, batchKey{}, batch{})
}

func batchOf(ctx context.Context) batch {
	b, _ := ctx.Value(batchKey{}).(batch)
	return b
}

// remembered returns the rows that load finds, from the batch if it has them.
// own makes a row's content the caller's to change.
func remembered[T any](ctx context.Context, of subject, key string, own func(*T), load func() ([]T, error)) (rows []T, err error) {
	b := batchOf(ctx)
	if b == nil {
		return load()
	}
	rows, known := b[of][key].([]T)
	if !known {
		if rows, err = load(); err != nil {
			return nil, err
		}
		if len(b[of]) == 0 || len(b[of]) >= mostRemembered {
			b[of] = map[string]any{}
		}
		b[of][key] = rows
	}
	rows = append([]T(nil), rows...)
	for i := range rows {
		own(&rows[i])
	}
	return rows, nil
}

func forget(ctx context.Context, of subject) { delete(batchOf(ctx), of) }
