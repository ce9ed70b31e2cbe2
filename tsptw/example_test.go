package tsptw_test

import (
	"context"
	"fmt"
	"log"

	"github.com/routeseq/routeseq/tsptw"
)

func ExampleSolve() {
	travel := []int64{
		0, 4, 6, 0, // from the start
		0, 0, 3, 4, // from stop 1
		0, 3, 0, 7, // from stop 2
		0, 0, 0, 0, // from the end: never read
	}
	in := &tsptw.Instance{
		Stops:  []tsptw.Stop{{Windows: []tsptw.Window{{Open: 10, Close: 20}}}, {Windows: []tsptw.Window{{Open: 0, Close: 8}}}},
		Travel: travel, Cost: travel, Deadline: tsptw.Never,
	}
	result, err := tsptw.Solve(context.Background(), in, tsptw.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Route, result.Cost)

	in.Deadline = 13
	if result, err = tsptw.Solve(context.Background(), in, tsptw.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Conflict.Stops, result.Fallback)
	fmt.Println(result.Conflict.Explain(tsptw.Wording{}))
	// Output:
	// optimal [2 1] 13
	// infeasible [1] [2 1]
	// the shift is too short for stop 1: the shift ends at 13, but the earliest finish after stop 1 is 14
}
