// Package monitor serves /healthz, /readyz and /metrics.
package monitor

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Monitor is the HTTP face of a worker.
type Monitor struct {
	// Metrics is what /metrics shows. It already describes the process and the Go runtime.
	Metrics *prometheus.Registry

	ready  atomic.Pointer[func() bool]
	server http.Server
}

// Start serves on address, or nowhere if that is empty. /healthz asks only whether
// the process responds, since restarting a worker does not bring back its broker.
func Start(address string, log *slog.Logger) (*Monitor, error) {
	m := &Monitor{Metrics: prometheus.NewRegistry()}
	m.Metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	if address == "" {
		return m, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	routes := http.NewServeMux()
	routes.Handle("GET /healthz", probe(func() bool { return true }))
	routes.Handle("GET /readyz", probe(m.isReady))
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.Metrics, promhttp.HandlerOpts{}))
	m.server = http.Server{
		Handler:           routes,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	go func() {
		if err := m.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the HTTP server has stopped", "error", err)
		}
	}()
	log.Info("serving health and metrics", "address", listener.Addr().String())
	return m, nil
}

// Watch has /readyz ask ready. Until then it fails.
func (m *Monitor) Watch(ready func() bool) {
	m.ready.Store(&ready)
}

// Close stops serving.
func (m *Monitor) Close() error {
	return m.server.Close()
}

func (m *Monitor) isReady() bool {
	ready := m.ready.Load()
	return ready != nil && (*ready)()
}

func probe(holds func() bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if !holds() {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
			return
		}
		_, _ = io.WriteString(w, "ok\n") // the prober has gone
	}
}
