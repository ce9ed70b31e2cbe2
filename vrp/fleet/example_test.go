package fleet_test

import (
	"context"
	"fmt"

	"github.com/routeseq/routeseq/vrp"
	"github.com/routeseq/routeseq/vrp/fleet"
)

func ExampleSolve() {
	problem := &fleet.Problem{
		Vehicles: 2,
		Capacity: 10,
		Stops: []fleet.Stop{
			{ID: "bakery", Location: 1, Demand: 4, Service: 5, Window: vrp.Between(30, 60)},
			{ID: "school", Location: 2, Demand: 5, Service: 5, Window: vrp.Between(0, 20)},
			{ID: "clinic", Location: 3, Demand: 6, Service: 5},
			{ID: "quarry", Location: 3, Demand: 12},
		},
		Durations: vrp.Matrix{
			{0, 10, 12, 20},
			{10, 0, 4, 25},
			{12, 4, 0, 28},
			{20, 25, 28, 0},
		},
	}
	// A client from adapter/client in place of the solver sends the same calls through NATS.
	plan, err := fleet.Solve(context.Background(), &vrp.Solver{}, problem, fleet.Options{Iterations: 1000})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("cost", plan.Cost)
	for _, route := range plan.Routes {
		fmt.Println(route.Stops, "back at", route.Totals.Finish, "proved:", route.Optimal)
	}
	for _, stop := range plan.Unserved {
		fmt.Println(stop.ID+":", stop.Reason)
	}
	// Output:
	// cost 66
	// [clinic] back at 45 proved: true
	// [school bakery] back at 45 proved: true
	// quarry: its demand of 12 is above the capacity of 10
}
