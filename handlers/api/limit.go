package api

import (
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// A token may make Burst requests at once, and PerSecond after that.
const (
	PerSecond = 50
	Burst     = 300
)

// limits counts in each process by itself: it shields the process, and a count in the database would cost a write for every read.
type limits struct {
	mu      sync.Mutex
	byToken map[int64]*rate.Limiter
}

func (l *limits) allow(token int64, now time.Time) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byToken == nil {
		l.byToken = map[int64]*rate.Limiter{}
	}
	if l.byToken[token] == nil {
		l.byToken[token] = rate.NewLimiter(PerSecond, Burst)
	}
	return l.byToken[token].AllowN(now, 1)
}
