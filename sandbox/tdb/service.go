// Package tdb stands in for the Transparenzdatenbank.
package tdb

import "meldeportal/sandbox/rig"

// Mount adds the service.
func Mount(rig.Rig) {}
