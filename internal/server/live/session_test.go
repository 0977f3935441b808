package live_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
	nats "github.com/nats-io/nats-server/v2/server"

	"quboscope/internal/jobs/remote/natstest"
	"quboscope/internal/pipeline"
	"quboscope/internal/runs"
	"quboscope/internal/sampler"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/tune"
)

func weighed(t *testing.T, text string) *pipeline.QUBO {
	t.Helper()
	c, err := pipeline.Convert(t.Context(), []byte(text), pipeline.Options{}, pipeline.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	q, err := c.Weigh(pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestARunGivesTheSamplersOwnSamples(t *testing.T) {
	p, picnic := connect(t, servertest.Start(t)), source(t, "picnic")
	q := weighed(t, picnic)
	for _, name := range tune.SamplerNames() {
		frames, outcome := complete[runs.Frame, runs.Outcome](p, object{
			"type": "anneal", "source": picnic, "settings": object{"sampler": name, "reads": 40, "sweeps": "50", "seed": 7},
		})
		result, err := tune.Sample(t.Context(), q, sampler.Config{Sampler: name, Reads: 40, Sweeps: 50, Seed: 7}, nil)
		if err != nil {
			t.Fatal(err)
		}
		var want runs.Tally
		for _, sample := range result.Samples {
			want.Add(sample.State, 1)
		}
		if outcome.Ending != runs.Finished || !reflect.DeepEqual(outcome.Samples, want.Samples) {
			t.Errorf("%s: %s with %v, want %v", name, outcome.Ending, outcome.Samples, want.Samples)
		}
		if len(frames) < 2 || frames[0].Progress != 0 || frames[len(frames)-1].Progress != 1 {
			t.Errorf("%s: %d frames do not span the run", name, len(frames))
		}
	}
}

func TestFramesTellTheTruth(t *testing.T) {
	p, picnic := connect(t, servertest.Start(t)), source(t, "picnic")
	q := weighed(t, picnic)
	// With one read, the leader is all that is watched.
	frames, _ := complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": picnic, "settings": object{"reads": 1, "sweeps": 5000}})
	if len(frames) > 101 {
		t.Errorf("5,000 sweeps sent %d frames", len(frames))
	}
	for _, frame := range frames {
		x, err := frame.Leader.Bits.Unpack(q.Matrix.Bits)
		if err != nil {
			t.Fatal(err)
		}
		energy, decoded := float64(q.Matrix.Energy(x)), q.Decode(x)
		if frame.Mean != energy || frame.Energies[0] != energy || frame.Best > energy || frame.Penalty != energy-float64(q.Objective.Energy(x)) ||
			frame.Leader.Broken != len(decoded.Broken) || (*frame.Feasible == 1) != decoded.Feasible() {
			t.Fatalf("sweep %d: %+v, but the replica has energy %v and breaks %v", frame.Sweep, *frame.Replicas, energy, decoded.Broken)
		}
	}
}

func TestALargerModelIsCheckedInFewerFramesAndInTheLast(t *testing.T) {
	frames, _ := complete[runs.Frame, runs.Outcome](connect(t, servertest.Start(t)), object{"type": "anneal", "source": source(t, "sudoku")})
	checked := slices.DeleteFunc(slices.Clone(frames), func(frame runs.Frame) bool { return frame.Feasible == nil })
	if len(checked) < 10 || len(checked) > len(frames)/2 || checked[len(checked)-1].Progress != 1 {
		t.Errorf("%d of %d frames are checked", len(checked), len(frames))
	}
}

func TestEachSamplerGetsItsOwnTraces(t *testing.T) {
	p := connect(t, servertest.Start(t))
	for name, want := range map[string][]string{
		"anneal": {"temperature"}, "tempering": {"swaps"}, "quantum": {"field"}, "tabu": nil,
	} {
		p.send(object{"id": 1, "type": "anneal", "source": source(t, "picnic"), "settings": object{"sampler": name, "sweeps": 20}})
		charts := dataOf[struct{ Charts object }](t, p.await("accepted")).Charts
		for _, trace := range []string{"temperature", "swaps", "field"} {
			if _, drawn := charts["trace-"+trace]; drawn != slices.Contains(want, trace) {
				t.Errorf("%s: the chart of %s is drawn: %v", name, trace, drawn)
			}
		}
		p.await("done")
	}
}

func TestUntilReturnsTheReplicasOfThatFrame(t *testing.T) {
	p, queens := connect(t, servertest.Start(t)), source(t, "queens")
	frames, _ := complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": queens})
	seen := frames[len(frames)/10]
	again, outcome := complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": queens, "until": seen.Sweep})
	held := slices.ContainsFunc(outcome.Samples, func(s runs.Sample) bool { return slices.Equal(s.Bits, seen.Leader.Bits) })
	if len(again) > 0 || outcome.Ending != runs.Stopped || !held {
		t.Errorf("%d frames, %s, holds that frame's leader: %v", len(again), outcome.Ending, held)
	}
}

func TestStopKeepsWhatThereIsAlsoWhilePaused(t *testing.T) {
	p := connect(t, servertest.Start(t))
	p.send(object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": endless})
	p.await("frame")
	for _, wish := range []string{"pause", "resume", "pause", "stop"} {
		p.send(object{"id": 1, "type": wish})
	}
	if outcome := dataOf[runs.Outcome](t, p.await("done")); outcome.Ending != runs.Stopped || len(outcome.Samples) == 0 {
		t.Errorf("got %+v", outcome)
	}
}

func TestARunThatMeetsTheTimeLimitKeepsItsSamples(t *testing.T) {
	p := connect(t, servertest.Start(t, func(c *server.Config) { c.Pool.Time /= 30 }))
	_, outcome := complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": source(t, "queens"), "settings": endless})
	if outcome.Ending != runs.TimeLimit || len(outcome.Samples) == 0 {
		t.Errorf("got %+v", outcome)
	}
}

func TestAnOrderThatWaitsIsToldItsPlace(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Pool.Cores = 1 })
	order := object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": endless}
	first, second, third := connect(t, app), connect(t, app), connect(t, app)
	first.send(order)
	first.await("frame")
	for place, p := range []peer{second, third} {
		p.send(order)
		if told := p.await("queued").Place; told != place+1 {
			t.Fatalf("told place %d, want %d", told, place+1)
		}
	}
	second.send(object{"id": 1, "type": "cancel"})
	if last := second.await("done"); last.Data != nil {
		t.Errorf("a cancelled order has the result %s", last.Data)
	}
	if told := third.await("queued").Place; told != 1 {
		t.Errorf("told place %d after the one before left", told)
	}
	first.Close()
	third.await("frame")
}

func TestAnOrderWithoutAWorkerIsToldSo(t *testing.T) {
	url := natstest.Start(t, nats.Options{}).ClientURL()
	p := connect(t, servertest.Start(t, func(c *server.Config) { c.NATS.URL = url }))
	p.send(object{"id": 1, "type": "anneal", "source": source(t, "picnic")})
	p.await("no-worker")
}

func TestASweepCrossesFromBrokenToFeasible(t *testing.T) {
	picnic := source(t, "picnic")
	points, _ := complete[tune.Point, struct{}](connect(t, servertest.Start(t)),
		object{"type": "sweep", "source": picnic, "group": weighed(t, picnic).Groups[0].Name})
	light, heavy := points[0], points[len(points)-1]
	if light.Weight >= heavy.Weight || light.Shares.Feasible >= heavy.Shares.Feasible || heavy.Number != heavy.Of {
		t.Errorf("from %+v to %+v", light, heavy)
	}
}

func TestATuningShowsItsRoundsAndEndsWithTheTunedWeights(t *testing.T) {
	model := source(t, "three_bits")
	rounds, tuned := complete[tune.Round, runs.Tuned](connect(t, servertest.Start(t)), object{"type": "tune", "source": model})
	want, err := tune.Tune(t.Context(), weighed(t, model).Conversion, tune.Tuning{})
	if err != nil || len(rounds) == 0 || !slices.Equal(tuned.Weights, want) {
		t.Errorf("%d rounds gave %v, want %v (%v)", len(rounds), tuned.Weights, want, err)
	}
}

func TestBadMessagesAreAnsweredAndTheSocketLivesOn(t *testing.T) {
	p, picnic := connect(t, servertest.Start(t)), source(t, "picnic")
	anneal := func(rest string) string { return fmt.Sprintf(`{"id":1,"type":"anneal","source":%q,%s}`, picnic, rest) }
	for text, want := range map[string]string{
		`[`:                                   "must be a JSON object",
		`{"type":"anneal"}`:                   `whole "id"`,
		`{"id":1,"type":"melt"}`:              `no type "melt"`,
		`{"id":1,"type":"anneal","source":3}`: "cannot be a JSON number",
		`{"id":1,"type":"anneal","key":"x"}`:  "send its source again",
		`{"id":1,"type":"anneal","source":"var 1..2: x"}`:                         "",
		fmt.Sprintf(`{"id":1,"type":"sweep","source":%q,"group":"nope"}`, picnic): `no group "nope"`,
		anneal(`"settings":{"reads":0}`):                                          "from 1 to 10000",
		anneal(`"settings":{"sweeps":"many"}`):                                    `cannot be "many"`,
		anneal(`"settings":{"seed":-1}`):                                          "the seed cannot",
		anneal(`"settings":{"hot":5}`):                                            "only one temperature",
		anneal(`"settings":{"hot":1,"cold":2}`):                                   "swap them",
		anneal(`"settings":{"hot":"NaN","cold":2}`):                               "hot temperature cannot",
		anneal(`"settings":{"sampler":"magic"}`):                                  `no sampler "magic"`,
		anneal(`"options":{"weights":"-1"}`):                                      "is negative",
	} {
		if err := p.WriteMessage(websocket.TextMessage, []byte(text)); err != nil {
			t.Fatal(err)
		}
		if problem := p.await("failed").Problem; !strings.Contains(problem.Error, want) || problem.Status/100 != 4 {
			t.Errorf("%.60s: got %+v, want %q", text, problem, want)
		}
	}
	complete[runs.Frame, runs.Outcome](p, object{"type": "anneal", "source": picnic})
}
