package roster

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp/fleet"
)

// logEvery keeps a log short, and a short run silent.
const logEvery = 5 * time.Second

// Progress returns a fleet.Options.Progress that draws a bar on a terminal, and elsewhere writes a line now and then.
func Progress(w io.Writer) func(fleet.Progress) {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar := progressbar.NewOptions(100, progressbar.OptionSetWriter(w), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false))
		return func(p fleet.Progress) {
			bar.Describe(describe(p))
			_ = bar.Set(int(100 * p.Done)) // a bar that cannot be drawn is no reason to stop
		}
	}
	last := time.Now()
	return func(p fleet.Progress) {
		if time.Since(last) >= logEvery && p.Done < 1 {
			last = time.Now()
			fmt.Fprintf(w, "%3.0f%%  %s\n", 100*p.Done, describe(p))
		}
	}
}

func describe(p fleet.Progress) string {
	text := "cost " + human.Number(p.Cost) + ", " + human.Count(p.Routes, "route")
	if p.Unserved > 0 {
		text += fmt.Sprintf(", %d unserved", p.Unserved)
	}
	return text
}
