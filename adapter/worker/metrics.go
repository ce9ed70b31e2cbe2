package worker

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/routeseq/routeseq/vrp"
)

type metrics struct {
	requests, errors          *prometheus.CounterVec
	solveSeconds, waitSeconds *prometheus.HistogramVec
	redeliveries              prometheus.Counter
	storeFailures             prometheus.Counter
}

func newMetrics(registry prometheus.Registerer, slots *slots) (*metrics, error) {
	m := &metrics{
		requests:      prometheus.NewCounterVec(counter("requests_total", "Answers, by status."), []string{"kind", "status"}),
		errors:        prometheus.NewCounterVec(counter("errors_total", "Answers with the status error, by code."), []string{"kind", "code"}),
		solveSeconds:  histogram("solve_seconds", "Time in the solver."),
		waitSeconds:   histogram("wait_seconds", "Time from a request's arrival, or a job's publication, to its slot."),
		redeliveries:  prometheus.NewCounter(counter("redeliveries_total", "Jobs that had been delivered before.")),
		storeFailures: prometheus.NewCounter(counter("store_failures_total", "Failed attempts to store a result.")),
	}
	m.startAtZero()
	if registry == nil {
		return m, nil
	}
	for _, collector := range []prometheus.Collector{
		m.requests, m.errors, m.solveSeconds, m.waitSeconds, m.redeliveries, m.storeFailures,
		gauge("slots", "Solves that may run at a time.", func() int { return slots.size }),
		gauge("busy_slots", "Slots in use.", func() int { busy, _ := slots.load(); return busy }),
		gauge("backlog", "Direct requests waiting for a slot.", func() int { _, backlog := slots.load(); return backlog }),
	} {
		if err := registry.Register(collector); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// startAtZero makes every series exist, so that a rate sees the first increment.
func (m *metrics) startAtZero() {
	for _, k := range []kind{direct, job} {
		for _, status := range []vrp.Status{vrp.StatusOptimal, vrp.StatusFeasible, vrp.StatusInfeasible, vrp.StatusUnknown, vrp.StatusError} {
			m.requests.WithLabelValues(k.String(), string(status))
		}
		for code := range serviceCodes {
			m.errors.WithLabelValues(k.String(), string(code))
		}
		m.solveSeconds.WithLabelValues(k.String())
		m.waitSeconds.WithLabelValues(k.String())
	}
}

func (m *metrics) count(k kind, resp *vrp.Response) {
	m.requests.WithLabelValues(k.String(), string(resp.Status)).Inc()
	if resp.Error != nil {
		m.errors.WithLabelValues(k.String(), string(resp.Error.Code)).Inc()
	}
}

const namespace = "routeseq"

func counter(name, help string) prometheus.CounterOpts {
	return prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help}
}

// histogram spans 0.1 ms to about half an hour.
func histogram(name, help string) *prometheus.HistogramVec {
	opts := prometheus.HistogramOpts{Namespace: namespace, Name: name, Help: help, Buckets: prometheus.ExponentialBuckets(1e-4, 4, 13)}
	return prometheus.NewHistogramVec(opts, []string{"kind"})
}

func gauge(name, help string, read func() int) prometheus.GaugeFunc {
	opts := prometheus.GaugeOpts{Namespace: namespace, Name: name, Help: help}
	return prometheus.NewGaugeFunc(opts, func() float64 { return float64(read()) })
}
