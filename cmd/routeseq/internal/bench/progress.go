package bench

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// logInterval spaces the lines of progress in a log, where a bar cannot be redrawn.
const logInterval = 10 * time.Second

// Progress counts solves: as a bar on a terminal, and elsewhere as a line now and then.
type Progress struct {
	log             io.Writer
	bar             *progressbar.ProgressBar
	done, total     int
	began, lastLine time.Time
}

// NewProgress expects so many solves.
func NewProgress(log io.Writer, total int) *Progress {
	p := &Progress{log: log, total: total, began: time.Now(), lastLine: time.Now()}
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionSetDescription("solving"), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	return p
}

// Step counts one solve.
func (p *Progress) Step() {
	p.done++
	if p.bar != nil {
		_ = p.bar.Add(1) // a bar that cannot be drawn is no reason to stop
	} else if time.Since(p.lastLine) >= logInterval {
		p.lastLine = time.Now()
		fmt.Fprintf(p.log, "%d of %d solves after %s\n", p.done, p.total, time.Since(p.began).Round(time.Second))
	}
}

// Print writes text to out, which may be the terminal that the bar is on.
func (p *Progress) Print(out io.Writer, text string) {
	p.Clear()
	fmt.Fprint(out, text)
	if p.bar != nil && p.done < p.total {
		_ = p.bar.RenderBlank() // despite its name, it draws the current state
	}
}

// Clear takes the bar off the screen.
func (p *Progress) Clear() {
	if p.bar != nil {
		_ = p.bar.Clear() // as in Step
	}
}
