package app

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"
)

// shutdownGrace is how long requests and jobs get to finish.
const shutdownGrace = 20 * time.Second

// Server is an HTTP server that is running.
type Server struct {
	server *http.Server
	failed chan error
}

// Serve answers requests on a listener, in the background.
func Serve(l net.Listener, h http.Handler, log *slog.Logger) *Server {
	s := &Server{failed: make(chan error, 1), server: &http.Server{
		Handler:           h,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       5 * time.Minute,
		WriteTimeout:      15 * time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug), // its lines name clients' addresses
	}}
	go func() { s.failed <- s.server.Serve(l) }()
	return s
}

// Wait returns when the context ends or the server fails.
func (s *Server) Wait(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case err := <-s.failed:
		return err
	}
}

// Stop lets running requests finish.
func (s *Server) Stop(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	return s.server.Shutdown(ctx)
}

// Start serves a handler, usually a.Handler, and runs the jobs. The caller sets Ready.
func (a *App) Start(ctx context.Context, l net.Listener, h http.Handler) (*Server, error) {
	if err := a.afterRestore(ctx); err != nil {
		return nil, err
	}
	if a.MetricsListen != "" {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", a.MetricsListen)
		if err != nil {
			return nil, err
		}
		a.MetricsListen, a.metricsServer = listener.Addr().String(), Serve(listener, a.Metrics.Handler(), a.Log)
	}
	if err := a.Jobs.Start(ctx); err != nil {
		return nil, errors.Join(err, a.stopMetrics(ctx))
	}
	return Serve(l, h, a.Log), nil
}

func (a *App) stopMetrics(ctx context.Context) error {
	if a.metricsServer == nil {
		return nil
	}
	return a.metricsServer.Stop(ctx)
}

// Stop shuts down gracefully. Jobs end first, because in the demo their calls go to the same server.
func (a *App) Stop(ctx context.Context, s *Server) error {
	a.Ready.Store(false)
	jobs, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	return errors.Join(a.Jobs.Stop(jobs), s.Stop(ctx), a.stopMetrics(ctx), a.DB.Close())
}

// LocalURL returns the address at which this machine reaches a listener.
func LocalURL(l net.Listener) string {
	host, port, _ := net.SplitHostPort(l.Addr().String())
	if ip := net.ParseIP(host); ip.IsUnspecified() {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, port)
}

// afterRestore deals, once, with a database that came from a backup.
func (a *App) afterRestore(ctx context.Context) error {
	return a.DB.InTx(ctx, 0, func(ctx context.Context) error {
		if restored, err := a.DB.TakeRestoreMark(ctx); err != nil || !restored {
			return err
		}
		a.Log.WarnContext(ctx, "the database came from a backup: receivers are asked before anything that was waiting is sent")
		tenants, err := a.DB.Tenants(ctx)
		for _, t := range tenants {
			if err := errors.Join(a.Reports.AfterRestore(ctx, t), a.Imports.HoldBack(ctx, t.ID, "")); err != nil {
				return err
			}
		}
		return err
	})
}
