package record_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/routeseq/routeseq/adapter/record"
	"github.com/routeseq/routeseq/vrp"
)

// In a test of your own, use t.Context for the context and t.Error in place of the printing.
func ExampleReplay() {
	recording, err := os.Open("testdata/format-1.jsonl")
	if err != nil {
		log.Fatal(err)
	}
	defer recording.Close()

	for result, err := range record.Replay(context.Background(), recording, vrp.Solver{}, record.Options{}) {
		switch {
		case err != nil:
			fmt.Println(err)
		case result.Verdict.Regression():
			fmt.Println(result.ID, "regressed:", result.Reason)
		default:
			fmt.Println(result.ID, "passes")
		}
	}
	// Output:
	// monday passes
	// tuesday passes
	// wednesday passes
	// decimals passes
	// off-the-map passes
	// misspelt passes
	// too-late passes
}
