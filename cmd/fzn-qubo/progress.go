package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/mattn/go-isatty"

	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
)

const (
	barWidth = 24
	// redrawAfter also keeps a short run from showing a bar at all.
	redrawAfter = 100 * time.Millisecond
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// progressBar shows a run on one line of a terminal. It needs no control code but the carriage return.
type progressBar struct {
	to    io.Writer
	file  *format.File
	began time.Time
	// drawnAt is the time since began, and width the length, of the line on show.
	drawnAt time.Duration
	width   int
}

// watch asks for a frame about as often as the bar is redrawn, since the threads meet at each.
func (p *progressBar) watch(cost sampler.Cost) *sampler.Watch {
	const mostFrames = 1e6
	return &sampler.Watch{
		Frames:  int(min(10+2*cost.Work/float64(redrawAfter), mostFrames)),
		OnFrame: func(frame *sampler.Frame) { p.draw(frame, time.Since(p.began)) },
	}
}

func (p *progressBar) draw(frame *sampler.Frame, elapsed time.Duration) {
	if elapsed < p.drawnAt+redrawAfter {
		return
	}
	line := fmt.Sprintf("[%-*s] %3d%%", barWidth, strings.Repeat("#", int(frame.Progress*barWidth)), int(100*frame.Progress))
	if frame.Progress > 0 {
		left := time.Duration(float64(elapsed) * (1 - frame.Progress) / frame.Progress)
		line += fmt.Sprintf("  %v left", left.Round(time.Second))
	}
	if frame.Best != nil {
		line += fmt.Sprintf("  energy %s", p.file.Energy(frame.Best.Energy))
	}
	fmt.Fprintf(p.to, "\r%-*s", p.width, line)
	p.drawnAt, p.width = elapsed, len(line)
}

func (p *progressBar) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.to, "\r%*s\r", p.width, "")
	}
}
