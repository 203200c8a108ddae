package rig

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"time"
)

// The modes that every service has. A service may know more.
const (
	// Slow waits DelayMS before the work.
	Slow = "slow"
	// Down answers 503 without doing the work.
	Down = "down"
	// Lose closes the connection without doing the work.
	Lose = "lose"
	// Drop does the work and then closes the connection without an answer.
	Drop = "drop"
)

// Switch makes calls to a service go wrong.
type Switch struct {
	Service string `json:"service"`
	// Operation, if set, limits the switch to calls whose operation has this name.
	Operation string `json:"operation,omitempty"`
	Mode      string `json:"mode"`
	// Count is how many calls it affects; 0 is all until it is cleared.
	Count int `json:"count,omitempty"`
	// Percent, if set, affects only that share of the calls, at random.
	Percent int `json:"percent,omitempty"`
	DelayMS int `json:"delay_ms,omitempty"`
}

// Switches are the switches that are on. They do not survive a restart.
type Switches struct {
	mu     sync.Mutex
	on     []Switch
	random *rand.Rand
}

// Set turns a switch on.
func (s *Switches) Set(sw Switch) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.on = append(s.on, sw)
}

// Clear turns all switches off.
func (s *Switches) Clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.on = nil
}

// On returns the switches that are on.
func (s *Switches) On() []Switch {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.on)
}

func (s *Switches) take(service, operation string) Switch {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.random == nil {
		s.random = rand.New(rand.NewPCG(1, 1)) //nolint:gosec // seeded, so that runs resemble each other
	}
	for i, sw := range s.on {
		if sw.Service != service || sw.Operation != "" && sw.Operation != operation || sw.Percent > 0 && s.random.IntN(100) >= sw.Percent {
			continue
		}
		if sw.Count == 1 {
			s.on = slices.Delete(s.on, i, i+1)
		} else if sw.Count > 1 {
			s.on[i].Count--
		}
		return sw
	}
	return Switch{}
}

// Serve runs a call under the switches. work is told any mode that is the service's own.
func (s *Switches) Serve(w http.ResponseWriter, service, operation string, work func(w http.ResponseWriter, mode string)) {
	switch sw := s.take(service, operation); sw.Mode {
	case Down:
		http.Error(w, "sandbox: switched off", http.StatusServiceUnavailable)
	case Drop:
		work(httptest.NewRecorder(), "")
		fallthrough
	case Lose:
		panic(http.ErrAbortHandler)
	case Slow:
		time.Sleep(time.Duration(sw.DelayMS) * time.Millisecond)
		work(w, "")
	default:
		work(w, sw.Mode)
	}
}
