package main

import (
	"strings"
	"testing"
	"time"

	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
)

func TestTheProgressBarRewritesOneLine(t *testing.T) {
	var screen strings.Builder
	bar := &progressBar{to: &screen, file: &format.File{Places: 1}}
	bar.draw(&sampler.Frame{Progress: 0.01}, time.Millisecond)
	if bar.clear(); screen.Len() > 0 {
		t.Fatalf("a short run shows %q", screen.String())
	}
	bar.draw(&sampler.Frame{Progress: 0.25, Best: &sampler.Sample{Energy: -15}}, time.Second)
	bar.draw(&sampler.Frame{Progress: 0.26}, time.Second+time.Millisecond)
	bar.draw(&sampler.Frame{Progress: 0.5}, 2*time.Second)
	bar.clear()
	want := "\r[######                  ]  25%  3s left  energy -1.5" +
		"\r[############            ]  50%  2s left             " +
		"\r                                        \r"
	if screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
