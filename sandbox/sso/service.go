// Package sso stands in for an OpenID Connect issuer.
package sso

import "meldeportal/sandbox/rig"

// Mount adds the issuer.
func Mount(rig.Rig) {}
