package vrp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/routeseq/routeseq/vrp"
)

func ExampleSolver() {
	depot := 0
	resp, err := vrp.Solver{}.Sequence(context.Background(), &vrp.Request{
		Vehicle: vrp.Vehicle{Start: &depot, End: &depot, Window: vrp.Between(480, 720)},
		Stops: []vrp.Stop{
			{ID: "florist", Location: 1, Service: 5, Windows: []vrp.Window{vrp.Between(540, 600)}},
			{ID: "clinic", Location: 2, Service: 10, Windows: []vrp.Window{vrp.Between(490, 510)}},
		},
		Durations: vrp.Matrix{{0, 7, 12.5}, {7, 0, 6}, {12, 5.5, 0}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(resp.Status, *resp.Cost)
	for _, visit := range resp.Schedule {
		fmt.Println(visit.ID, "starts at", visit.Start)
	}
	// Output:
	// optimal 25
	// clinic starts at 492.5
	// florist starts at 540
}
