package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/demo"
)

func newDemoCommand() *cobra.Command {
	var files outputFlags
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
			if limit <= 0 || files.report == "" || files.record == "" {
				return usageError(cmd, errors.New("--time-limit must be positive, and --report and --record must name files"))
			}
			if err := files.check(nil); err != nil {
				return err
			}
			return demo.Demo{Out: cmd.OutOrStdout(), Report: files.report, Recording: files.record, TimeLimit: limit}.Run(cmd.Context())
		},
	}
	cmd.Flags().StringVar(&files.report, "report", "routeseq-demo.html", "the HTML `file` that shows the plan")
	cmd.Flags().StringVar(&files.record, "record", "routeseq-demo.jsonl", "the `file` that holds the workers' solves")
	cmd.Flags().DurationVar(&limit, "time-limit", 8*time.Second, "how long to plan")
	return cmd
}
