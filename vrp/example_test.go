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

func ExampleSolver_infeasible() {
	resp, err := vrp.Solver{}.Sequence(context.Background(), &vrp.Request{
		Vehicle: vrp.Vehicle{Start: new(0)},
		Stops: []vrp.Stop{
			{ID: "parcel", Location: 1, After: []string{"warehouse"}, Windows: []vrp.Window{vrp.Between(0, 30)}},
			{ID: "warehouse", Location: 2, Service: 15},
		},
		Durations: vrp.Matrix{{0, 7, 12}, {7, 0, 6}, {vrp.NoLeg(), 6, 0}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(resp.Status, resp.Conflict.Stops)
	fmt.Println(resp.Conflict.Message)
	fmt.Println(resp.Fallback.Sequence, "is late by", resp.Fallback.Late)
	// Output:
	// infeasible [parcel warehouse]
	// the after rules put warehouse and parcel in that order: parcel closes at 30, but the earliest arrival after warehouse is 33
	// [warehouse parcel] is late by 3
}
