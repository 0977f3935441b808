package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"sync"
	"testing"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"

	"quboscope/internal/jobs/remote/natstest"
	"quboscope/internal/server/servertest"
	"quboscope/internal/testenv"
)

// lesson has students arrive all at once, and then press Run all at once, while one more reloads the page.
// Each has a model of their own, as after an edit, so that no conversion is shared.
func lesson(server *process, students int, models []string, verdicts bool) *class {
	c := newClass(server)
	var arrived, finished, watching sync.WaitGroup
	arrived.Add(students)
	for i := range students {
		finished.Go(func() {
			s := c.newStudent()
			defer s.leave()
			s.arrive(fmt.Sprintln(models[i%len(models)], "% student", i))
			arrived.Done()
			arrived.Wait()
			if s.anneal(i); verdicts {
				s.ask(forEvidence, "/live/investigate", object{"key": s.key})
			}
		})
	}
	over := make(chan struct{})
	watching.Go(func() {
		s := c.newStudent()
		defer s.leave()
		arrived.Wait()
		for {
			s.ask(forReload, "/", nil)
			select {
			case <-over:
				return
			case <-time.After(50 * time.Millisecond):
			}
		}
	})
	finished.Wait()
	close(over)
	watching.Wait()
	return c
}

// misbehave has students start endless runs and never read them, and send enormous models, until stop.
func misbehave(server *process) (stop func()) {
	const endless, enormous = 10, 5
	var stalled []*student
	for range endless {
		stalled = append(stalled, newClass(server).stall())
	}
	var sending sync.WaitGroup
	for i := range enormous {
		sending.Go(func() {
			if status := server.drain(http.MethodPost, "/api/v1/convert", wideRow(20_000+i), ""); status != http.StatusRequestEntityTooLarge {
				server.Errorf("an enormous model got %d", status)
			}
		})
	}
	return func() {
		sending.Wait()
		for _, s := range stalled {
			s.leave()
		}
	}
}

func TestALessonLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	server := launchServer(t, t.TempDir())
	resting := server.restingGoroutines()
	stalled := newClass(server).stall()
	if c := lesson(server, 20, []string{knapsack, model}, true); len(c.waits[forSamples]) != 20 {
		t.Errorf("%d students got samples", len(c.waits[forSamples]))
	}
	stalled.leave()
	for _, gauge := range []string{"jobs_waiting", "jobs_running", "sockets", "in_use_bytes"} {
		server.awaitMetric("quboscope_"+gauge, 0)
	}
	server.awaitMetric("go_goroutines", resting)
}

// BenchmarkLectureHall has 200 students convert and anneal the corpus against the real command, on loopback.
func BenchmarkLectureHall(b *testing.B) {
	const students = 200
	paths, err := filepath.Glob(testenv.Corpus(b, "*.fzn"))
	check(b, err)
	var models []string
	for _, path := range paths {
		models = append(models, string(testenv.Read(b, path)))
	}
	for _, hall := range []string{"calm", "rowdy", "worker", "verdicts"} {
		b.Run(hall, func(b *testing.B) {
			for b.Loop() {
				// The cache empties soon after the lesson, so that what is left would be a leak.
				args := []string{"--max-cache-time", "1m"}
				if hall == "worker" {
					broker := natstest.Start(b, nats.Options{}).ClientURL()
					launch(b, "worker", "--nats", broker)
					args = append(args, "--nats", broker)
				}
				server := launchServer(b, b.TempDir(), args...)
				server.awaitWorker()
				measure(b, server, func() *class {
					if hall == "rowdy" {
						defer misbehave(server)()
					}
					return lesson(server, students, models, hall == "verdicts")
				})
			}
		})
	}
}

// awaitWorker returns once the server can have a job done.
func (p *process) awaitWorker() {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if servertest.Call(p, http.MethodPost, p.url+"/api/v1/diagnose", model).Status == http.StatusOK {
			return
		}
	}
	p.Fatal("no worker came")
}

func measure(b *testing.B, server *process, hold func() *class) {
	const megabyte, cpu, resident = 1e6, "process_cpu_seconds_total", "process_resident_memory_bytes"
	resting, spent, began := server.restingGoroutines(), server.metric(cpu), time.Now()
	b.ReportMetric(server.metric(resident)/megabyte, "MB-before")
	b.ReportMetric(server.metric("go_goroutines"), "goroutines-before")
	c := hold()
	if b.Failed() {
		b.FailNow()
	}
	b.ReportMetric(time.Since(began).Seconds(), "s-lesson")
	b.ReportMetric(server.metric(cpu)-spent, "s-server-CPU")
	for what := range c.waits {
		b.ReportMetric(c.percentile(what, 95), "ms-"+what+"-p95")
	}
	b.ReportMetric(c.percentile(forNews, 100), "ms-news-max")
	b.ReportMetric(server.metric("quboscope_cache_bytes")/megabyte, "MB-cache")

	server.awaitMetric("go_goroutines", resting)
	server.awaitMetric("quboscope_cache_bytes", 0)
	time.Sleep(5 * time.Second) // for the server to find that it is at rest
	b.ReportMetric(server.metric("go_goroutines"), "goroutines-after")
	b.ReportMetric(server.metric(resident)/megabyte, "MB-after")
	b.ReportMetric(server.peakBytes()/megabyte, "MB-peak")
	b.ReportMetric(0, "ns/op")
}
