// Package aval stands in for AvaL's token server and catalogue service.
package aval

import "meldeportal/sandbox/rig"

// Mount adds the services.
func Mount(rig.Rig) {}
