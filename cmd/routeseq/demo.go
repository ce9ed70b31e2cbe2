package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/demo"
)

func newDemoCommand() *cobra.Command {
	var reportPath, recordPath string
	var limit time.Duration
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Plan a day's deliveries through a broker and two workers, with no set-up",
		Long: `Start a broker on a free port and two workers, plan a made-up day's deliveries through them,
and leave a report and a recording. It needs no settings, reads none, and takes about ten seconds.`,
		Example: `  routeseq demo
  routeseq replay routeseq-demo.jsonl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if limit <= 0 {
				return usageError(cmd, errors.New("--time-limit must be positive"))
			}
			recording, err := createOutput("--record", recordPath)
			if err != nil {
				return err
			}
			page, err := createOutput("--report", reportPath, recordPath)
			if err != nil {
				return errors.Join(err, recording.Close())
			}
			err = demo.Demo{Out: cmd.OutOrStdout(), Report: page, Recording: recording, TimeLimit: limit}.Run(cmd.Context())
			return errors.Join(err, page.Close(), recording.Close())
		},
	}
	cmd.Flags().StringVar(&reportPath, "report", "routeseq-demo.html", "the HTML `file` that shows the plan")
	cmd.Flags().StringVar(&recordPath, "record", "routeseq-demo.jsonl", "the `file` that holds the workers' solves")
	cmd.Flags().DurationVar(&limit, "time-limit", 8*time.Second, "how long to plan")
	return cmd
}
