// Package szr stands in for the Stammzahlenregister.
package szr

import "meldeportal/sandbox/rig"

// Mount adds the service.
func Mount(rig.Rig) {}
