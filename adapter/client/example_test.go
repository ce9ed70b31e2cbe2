package client_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/nats-io/nats.go"

	"github.com/routeseq/routeseq/adapter/broker"
	"github.com/routeseq/routeseq/adapter/client"
	"github.com/routeseq/routeseq/adapter/worker"
	"github.com/routeseq/routeseq/vrp"
)

var roundTrip = &vrp.Request{
	Vehicle: vrp.Vehicle{Start: new(0), End: new(0), Window: vrp.Between(28800, 61200)},
	Stops: []vrp.Stop{
		{ID: "bakery", Location: 1, Service: 300, Windows: []vrp.Window{vrp.Between(32400, 36000)}},
		{ID: "school", Location: 2, Service: 600, Windows: []vrp.Window{vrp.Between(29000, 31000)}},
	},
	Durations: vrp.Matrix{{0, 410, 620}, {400, 0, 300}, {650, 310, 0}},
}

// A Client stands wherever a vrp.Solver does.
func Example() {
	nc, stop := service()
	defer stop()

	sequencer, err := client.New(nc, client.Options{})
	check(err)
	resp, err := sequencer.Sequence(context.Background(), roundTrip)
	check(err)
	fmt.Println(resp.Status, resp.Sequence)
	// Output: optimal [school bakery]
}

// A job waits in the queue for as long as it takes, and outlives any worker.
func Example_durable() {
	nc, stop := service()
	defer stop()

	sequencer, err := client.New(nc, client.Options{Durable: true, Key: "north.monday"})
	check(err)
	resp, err := sequencer.Sequence(context.Background(), roundTrip)
	check(err)
	fmt.Println(resp.Status, *resp.Cost)
	// Output: optimal 1330
}

// service stands in for `routeseq serve`.
func service() (nc *nats.Conn, stop func()) {
	dir, err := os.MkdirTemp("", "routeseq")
	check(err)
	b, err := broker.Start(broker.Options{DataDir: dir})
	check(err)
	nc, err = nats.Connect(b.URL())
	check(err)
	w, err := worker.Start(nc, vrp.Solver{}, worker.Options{})
	check(err)
	return nc, func() {
		w.Stop()
		nc.Close()
		b.Close()
		check(os.RemoveAll(dir))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
