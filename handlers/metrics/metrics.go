// Package metrics offers the portal's figures to Prometheus.
package metrics

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"meldeportal/domain/watch"
)

// Metrics counts what this process does, and reads the rest from the database at each scrape.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	duration *prometheus.HistogramVec
	failures *prometheus.CounterVec
}

// New returns the metrics. services are those that report zero while all is well.
func New(watcher *watch.Service, services []string) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "portal_http_requests_total", Help: "Requests, by route and status.",
		}, []string{"route", "status"}),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "portal_http_request_duration_seconds", Help: "The time to answer a request, by route.",
		}, []string{"route"}),
		failures: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "portal_call_failures_total", Help: "Calls to deliver a report that went wrong, by service.",
		}, []string{"service"}),
	}
	for _, service := range services {
		m.failures.WithLabelValues(service)
	}
	m.registry.MustRegister(m.requests, m.duration, m.failures, state{watcher, services},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Request counts a request. Its route is a pattern, so no label names a tenant or a record.
func (m *Metrics) Request(r *http.Request, status int, took time.Duration) {
	m.requests.WithLabelValues(r.Pattern, strconv.Itoa(status)).Inc()
	m.duration.WithLabelValues(r.Pattern).Observe(took.Seconds())
}

// Failure counts a call that went wrong.
func (m *Metrics) Failure(service string) { m.failures.WithLabelValues(service).Inc() }

// Handler serves /metrics. It asks for no login, and so belongs on a listener of its own.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 2}))
	return mux
}

type state struct {
	watcher  *watch.Service
	services []string
}

// Describe says nothing, which lets Collect name its own metrics.
func (state) Describe(chan<- *prometheus.Desc) {}

func (s state) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	status, err := s.watcher.Status(ctx)
	if err != nil {
		out <- prometheus.NewInvalidMetric(prometheus.NewInvalidDesc(err), err)
		return
	}
	gauge := func(name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, value)
	}
	gauge("portal_jobs_waiting", "Background jobs that wait for a worker or for their next try.", float64(status.WaitingJobs), nil)
	if !status.LastBackup.IsZero() {
		gauge("portal_last_backup_timestamp_seconds", "When the last scheduled backup was made.", float64(status.LastBackup.Unix()), nil)
	}
	for _, service := range s.services {
		var waiting, oldest, failing, undecided, paused float64
		for _, t := range status.Tenants {
			for _, b := range t.Backlogs {
				if b.Service == service {
					waiting, failing, undecided = waiting+float64(b.Waiting), failing+float64(b.Failing), undecided+float64(b.Undecided)
					oldest = max(oldest, status.At.Sub(b.Oldest).Seconds())
				}
			}
			for _, l := range t.Links {
				if l.Service == service && l.Paused {
					paused++
				}
			}
		}
		labels := prometheus.Labels{"service": service}
		gauge("portal_reports_waiting", "Reports that were submitted and have no verdict yet.", waiting, labels)
		gauge("portal_oldest_waiting_report_seconds", "How long the oldest of them has waited.", oldest, labels)
		gauge("portal_messages_failing", "Open messages whose last call went wrong.", failing, labels)
		gauge("portal_messages_undecided", "Messages whose outcome a person must decide.", undecided, labels)
		gauge("portal_connections_paused", "Connections that are paused after a refused login.", paused, labels)
	}
}
