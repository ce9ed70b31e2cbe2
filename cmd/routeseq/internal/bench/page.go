package bench

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/routeseq/routeseq/cmd/routeseq/internal/human"
	"github.com/routeseq/routeseq/vrp"
)

//go:embed page.html
var pageLayout string

type page struct {
	Title, Command, Version    string
	Chart                      *chart
	Findings                   []string
	SummaryHeading, RunHeading []string
	Summaries, Runs            [][]string
}

// WritePage writes one HTML file that needs no network. The command says how the runs were made.
func WritePage(w io.Writer, runs []*Run, command string) error {
	layout, err := template.New("page").Parse(pageLayout)
	if err != nil {
		return err
	}
	summaries := summarize(runs)
	p := page{
		Command: human.Legible(command), Version: vrp.Version(), Chart: newChart(summaries),
		Findings: findings(runs), SummaryHeading: summaryHeading, RunHeading: runHeading,
	}
	p.Title = human.Count(len(runs)/max(len(summaries), 1), "instance") + " under " + human.Count(len(summaries), "setting")
	for _, s := range summaries {
		p.Summaries = append(p.Summaries, s.cells())
	}
	for _, r := range runs {
		p.Runs = append(p.Runs, r.cells())
	}
	return layout.Execute(w, p)
}
