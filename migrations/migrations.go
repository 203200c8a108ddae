// Package migrations holds the database's schema as numbered, forward-only
// steps. A released step is never edited.
package migrations

import "embed"

// Files has one folder for each kind of database.
//
//go:embed sqlite postgres
var Files embed.FS
