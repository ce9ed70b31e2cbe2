package main

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/cmd/routeseq/internal/dial"
	"github.com/routeseq/routeseq/cmd/routeseq/internal/monitor"
	"github.com/routeseq/routeseq/config"
	"github.com/routeseq/routeseq/vrp"
)

func newServeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Run a worker, with its own broker unless given one",
		Long: `Run a worker that answers direct requests on routeseq.solve and jobs on routeseq.jobs.<key>.
Without ROUTESEQ_NATS_URL it starts its own broker, with JetStream. Add workers to add capacity.

On SIGTERM or Ctrl-C it takes no more work and finishes what it has within ROUTESEQ_GRACE.

The main variables, of those in docs/operations.md:
  ROUTESEQ_NATS_URL    the broker to join
  ROUTESEQ_LISTEN      the address of its own broker (127.0.0.1:4222)
  ROUTESEQ_DATA_DIR    where its own broker keeps jobs and results (~/.local/state/routeseq)
  ROUTESEQ_SLOTS       solves at a time (the CPUs available)
  ROUTESEQ_HTTP_ADDR   where to serve /healthz, /readyz and /metrics (off)
  ROUTESEQ_RECORD      true stores each request and response, for routeseq record`,
		Example: `  routeseq serve                                            # a broker and a worker
  ROUTESEQ_NATS_URL=nats://127.0.0.1:4222 routeseq serve    # one more worker
  ROUTESEQ_SLOTS=8 ROUTESEQ_HTTP_ADDR=:8080 routeseq serve`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, log, err := loadSettings(cmd)
			if err != nil {
				return err
			}
			nc, hangUp, err := dial.Worker(cfg, log)
			if err != nil {
				return err
			}
			defer hangUp()
			return serve(cmd.Context(), nc, cfg, log)
		},
	}
}

func serve(ctx context.Context, nc *nats.Conn, cfg *config.Config, log *slog.Logger) error {
	// The address is claimed first, so that a clash ends the process before it has taken any work.
	health, err := monitor.Start(cfg.HTTPAddr, log)
	if err != nil {
		return fmt.Errorf("ROUTESEQ_HTTP_ADDR: %w", err)
	}
	defer health.Close()

	opts := workerOptions(cfg)
	opts.Logger, opts.Metrics = log, health.Metrics
	if cfg.Record {
		stopRecording, err := startRecording(nc, cfg, &opts)
		if err != nil {
			return err
		}
		defer stopRecording()
	}
	w, err := worker.Start(nc, vrp.Solver{MemoryLimit: int64(cfg.MemoryLimit)}, opts)
	if err != nil {
		return err
	}
	health.Watch(w.Ready)
	log.Info("serving", "subject", cfg.Prefix+".solve", "slots", cfg.Slots, "version", vrp.Version())

	<-ctx.Done()
	log.Info("stopping", "grace", cfg.Grace.String())
	w.Stop()
	return nil
}

func workerOptions(cfg *config.Config) worker.Options {
	return worker.Options{
		Prefix:       cfg.Prefix,
		Slots:        cfg.Slots,
		Backlog:      cfg.Backlog,
		MaxTimeLimit: cfg.MaxTimeLimit,
		Grace:        cfg.Grace,
		Queue: worker.QueueOptions{
			Replicas:      cfg.Replicas,
			AckWait:       cfg.AckWait,
			MaxDeliveries: cfg.MaxDeliveries,
			MaxJobs:       cfg.MaxJobs,
			MaxBytes:      int64(cfg.JobsMaxBytes),
			ResultsMaxAge: cfg.ResultsMaxAge,
		},
	}
}
