package ebsm

import (
	"context"
	"fmt"
	"strconv"
	"strings"
)

// Gap is a run of serials that no note has, below the last one of its GLN and year.
type Gap struct {
	GLN      string
	From, To int
}

// KeyReader reads the keys of a kind in order.
type KeyReader interface {
	KeysAfter(ctx context.Context, tenant int64, kind, after string, limit int) ([]string, error)
}

// Gaps returns the first gaps in the numbers that a tenant's own GLNs gave out in a year.
// A sender's numbers run across all its receivers, so gaps in those mean nothing.
func Gaps(ctx context.Context, store KeyReader, tenant int64, ownGLNs []string, year, limit int) ([]Gap, error) {
	const atOnce = 5000
	var gaps []Gap
	for _, gln := range ownGLNs {
		series := Number{GLN: gln, Year: fmt.Sprintf("%02d", year%100)}.series()
		for after, last := series, 0; strings.HasPrefix(after, series); {
			keys, err := store.KeysAfter(ctx, tenant, KindName, after, atOnce)
			if err != nil {
				return nil, err
			}
			after = ""
			for _, after = range keys {
				serial, err := strconv.Atoi(strings.TrimPrefix(after, series))
				if err != nil { // the next series has begun
					break
				}
				if serial > last+1 {
					if gaps = append(gaps, Gap{gln, last + 1, serial - 1}); len(gaps) == limit {
						return gaps, nil
					}
				}
				last = serial
			}
		}
	}
	return gaps, nil
}
