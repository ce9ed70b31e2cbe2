package worker_test

import (
	"context"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/nats-io/nats.go"

	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

// A program of your own can be a worker, for the solver or for any other vrp.Sequencer.
func Example() {
	nc, err := nats.Connect(nats.DefaultURL, nats.MaxReconnects(-1), nats.RetryOnFailedConnect(true))
	if err != nil {
		log.Fatal(err)
	}
	w, err := worker.Start(nc, vrp.Solver{}, worker.Options{Slots: 4})
	if err != nil {
		log.Fatal(err)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	<-ctx.Done()
	w.Stop()
	nc.Close()
}
