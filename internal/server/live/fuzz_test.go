package live

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"
	"time"

	"quboscope/examples"
	"quboscope/internal/jobs"
	"quboscope/internal/runs"
	"quboscope/internal/workspace"
)

// FuzzMessages gives a session two messages. Whatever they are, every answer encodes, none blames the server,
// and each order ends.
func FuzzMessages(f *testing.F) {
	const runTime = 20 * time.Millisecond
	model, _ := examples.Find("three_bits")
	order := func(kind, rest string) string {
		return fmt.Sprintf(`{"id":1,"type":%q,"source":%q%s}`, kind, model.FlatZinc, rest)
	}
	f.Add(order("anneal", `,"settings":{"sampler":"tempering","reads":3,"sweeps":"1,000","hot":9,"cold":0.1,"seed":4}`), `{"id":1,"type":"pause"}`)
	f.Add(order("anneal", `,"until":3,"options":{"profile":"paper","weights":"0.5"}`), `{"id":1,"type":"stop"}`)
	f.Add(order("anneal", `,"settings":{"sampler":"quantum","hot":1e20,"cold":1e-12}`), order("tune", ""))
	f.Add(order("sweep", `,"group":""`), `{"id":1,"type":"cancel"}`)
	f.Add(`{"id":2,"type":"anneal","source":"p qubo 0 1 1 0\n0 0 -1.5","settings":{"sampler":"exact"}}`, `{"id":-1}`)
	f.Add(`{"id":2,"type":"anneal","source":"solve satisfy;","settings":{"sampler":"tabu"}}`, `null`)

	limits, pool := workspace.DefaultLimits(), jobs.DefaultPoolLimits()
	limits.Model.Bits, limits.Model.Terms, pool.Time, pool.Pause = 200, 5000, runTime, runTime
	space := workspace.New(limits, func(context.Context, jobs.Request) ([]byte, error) { return nil, context.DeadlineExceeded })
	queue := jobs.NewQueue(jobs.NewPool(runs.Handlers(space), pool), jobs.DefaultQueueLimits())
	f.Cleanup(queue.Close)
	service := New(space, queue, DefaultLimits())

	f.Fuzz(func(t *testing.T, first, second string) {
		s := &session{Service: service, tasks: map[uint32]*task{}, send: func(_ context.Context, news message) {
			if _, err := json.Marshal(news); err != nil || news.Problem != nil && news.Problem.Status == http.StatusInternalServerError {
				t.Errorf("answered %+v, %+v (%v)", news, news.Problem, err)
			}
		}}
		s.receive(t.Context(), []byte(first))
		s.receive(t.Context(), []byte(second))
		s.busy.Wait()
		if waiting, running := queue.Load(); len(s.tasks)+waiting+running > 0 {
			t.Errorf("%d orders are left, with %d jobs", len(s.tasks), waiting+running)
		}
	})
}
