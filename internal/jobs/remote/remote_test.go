package remote

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"go.uber.org/goleak"

	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/jobs/remote/natstest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	quiet   = slog.New(slog.DiscardHandler)
	refusal = fault.At(fault.TooLarge, fault.Span{Line: 3, Column: 7, Start: 20, End: 25}, "too wide")
)

// cluster is a queue whose jobs go through NATS.
type cluster struct {
	*testing.T
	*jobs.Queue
	config Config
	conn   *nats.Conn
	// A held job sends frames until release closes, and tells ended why it ended early.
	release chan struct{}
	ended   chan error
}

func newCluster(t *testing.T, config Config) *cluster {
	c := &cluster{T: t, config: config, release: make(chan struct{}), ended: make(chan error, 10)}
	c.conn = c.connect()
	backend, err := NewBackend(c.conn)
	if err != nil {
		t.Fatal(err)
	}
	c.Queue = jobs.NewQueue(backend, jobs.DefaultQueueLimits())
	t.Cleanup(c.Close)
	return c
}

func plainCluster(t *testing.T) *cluster {
	t.Parallel()
	return newCluster(t, Config{URL: natstest.Start(t, server.Options{}).ClientURL()})
}

func (c *cluster) connect() *nats.Conn {
	c.Helper()
	conn, err := Connect(c.config, quiet)
	if err != nil {
		c.Fatal(err)
	}
	c.Cleanup(conn.Close)
	return conn
}

// worker starts a worker with one core, whose held jobs answer with its name.
func (c *cluster) worker(name string, grace time.Duration) (conn *nats.Conn, stop func()) {
	handlers := jobs.Handlers{
		"echo": func(_ context.Context, task jobs.Task) ([]byte, error) {
			task.Emit(task.Payload)
			return task.Payload, nil
		},
		"refuse": func(context.Context, jobs.Task) ([]byte, error) { return nil, refusal },
		"panic":  func(context.Context, jobs.Task) ([]byte, error) { panic("a fault of ours") },
		"held": func(ctx context.Context, task jobs.Task) ([]byte, error) {
			for {
				task.Emit([]byte(name))
				select {
				case <-c.release:
					return []byte(name), nil
				case <-ctx.Done():
					c.ended <- context.Cause(ctx)
					return []byte("cut short"), nil
				case <-time.After(10 * time.Millisecond):
				}
			}
		},
	}
	limits := jobs.DefaultPoolLimits()
	limits.Cores = 1
	conn = c.connect()
	ctx, stop := context.WithCancel(c.Context())
	var working sync.WaitGroup
	working.Go(func() {
		if err := Work(ctx, conn, jobs.NewPool(handlers, limits), grace, quiet); err != nil && !conn.IsClosed() {
			c.Error(err)
		}
	})
	c.Cleanup(working.Wait)
	return conn, stop
}

func (c *cluster) submit(ctx context.Context, kind string, payload []byte) *jobs.Job {
	c.Helper()
	job, err := c.Submit(ctx, jobs.Request{Kind: kind, Payload: payload, Cost: time.Minute})
	if err != nil {
		c.Fatal(err)
	}
	return job
}

func (c *cluster) await(job *jobs.Job, kind jobs.EventKind) jobs.Event {
	c.Helper()
	for {
		if event := job.Next(); event.Kind == kind {
			return event
		} else if event.Kind == jobs.Done {
			c.Fatalf("the job ended (%v) before it was %s", event.Err, kind)
		}
	}
}

// hold starts a held job, and waits until it runs.
func (c *cluster) hold(ctx context.Context) *jobs.Job {
	job := c.submit(ctx, "held", nil)
	c.await(job, jobs.Frame)
	return job
}

func (c *cluster) wantResult(job *jobs.Job, want string) {
	c.Helper()
	if done := c.await(job, jobs.Done); string(done.Data) != want || done.Err != nil {
		c.Errorf("got %.40q and the error %v, want %.40q", done.Data, done.Err, want)
	}
}

func TestJobsLargerThanAMessage(t *testing.T) {
	t.Parallel()
	c := newCluster(t, Config{URL: natstest.Start(t, server.Options{MaxPayload: 8 << 10}).ClientURL()})
	c.worker("a", 0)
	payload := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(payload)
	job := c.submit(t.Context(), "echo", payload)
	if !bytes.Equal(c.await(job, jobs.Frame).Data, payload) {
		t.Error("the frame was changed on its way")
	}
	c.wantResult(job, string(payload))
}

func TestEachOfManyJobsGetsItsOwnResult(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	c.worker("b", 0)
	var submitted []*jobs.Job
	for i := range 100 {
		submitted = append(submitted, c.submit(t.Context(), "echo", []byte(strconv.Itoa(i))))
	}
	for i, job := range submitted {
		c.wantResult(job, strconv.Itoa(i))
	}
}

func TestJobsGoToWorkersWithRoom(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	c.worker("b", 0)
	first, second := c.hold(t.Context()), c.hold(t.Context())
	third := c.submit(t.Context(), "echo", []byte("third"))
	if event := third.Next(); event.Kind != jobs.Queued || event.Place != 1 {
		t.Errorf("with both workers busy, got %+v", event)
	}
	close(c.release)
	names := []string{string(c.await(first, jobs.Done).Data), string(c.await(second, jobs.Done).Data)}
	if slices.Sort(names); !slices.Equal(names, []string{"a", "b"}) {
		t.Errorf("the jobs ran on %v", names)
	}
	c.wantResult(third, "third")
}

func TestErrorsKeepTheirKindAndPlace(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	if err := c.await(c.submit(t.Context(), "panic", nil), jobs.Done).Err; err == nil || !strings.Contains(err.Error(), "a fault of ours") {
		t.Errorf("a panic came back as %v", err)
	}
	err := c.await(c.submit(t.Context(), "refuse", nil), jobs.Done).Err
	if bad, ok := errors.AsType[*fault.Error](err); !ok || *bad != *refusal {
		t.Errorf("a refusal came back as %#v", err)
	}
}

func TestStoppingAndLeavingReachTheWorker(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	job := c.hold(t.Context())
	job.Stop()
	if c.wantResult(job, "cut short"); !errors.Is(<-c.ended, jobs.ErrStopped) {
		t.Error("the handler was not told that it was stopped")
	}
	ctx, leave := context.WithCancel(t.Context())
	c.hold(ctx)
	if leave(); !errors.Is(<-c.ended, context.Canceled) {
		t.Error("the handler was not told that its caller left")
	}
}

func TestPausingFreesTheWorkersSeat(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	job := c.hold(t.Context())
	job.Pause(true)
	c.wantResult(c.submit(t.Context(), "echo", []byte("meanwhile")), "meanwhile")
	close(c.release)
	job.Pause(false)
	c.wantResult(job, "a")
}

func TestAJobWaitsForAWorkerAndSaysSo(t *testing.T) {
	c := plainCluster(t)
	if _, err := c.Do(t.Context(), jobs.Request{Kind: "echo"}); err == nil || !strings.Contains(err.Error(), "no worker") {
		t.Errorf("a caller who cannot wait got %v", err)
	}
	job := c.submit(t.Context(), "echo", []byte("at last"))
	c.await(job, jobs.NoWorker)
	c.worker("late", 0)
	c.wantResult(job, "at last")
}

func TestAJobStartsAgainWhenItsWorkerGoes(t *testing.T) {
	for name, lose := range map[string]func(conn *nats.Conn, stop func()){
		"dead":    func(conn *nats.Conn, _ func()) { conn.Close() },
		"stopped": func(_ *nats.Conn, stop func()) { stop() },
	} {
		t.Run(name, func(t *testing.T) {
			c := plainCluster(t)
			conn, stop := c.worker("first", 0)
			job := c.hold(t.Context())
			c.worker("second", 0)
			lose(conn, stop)
			c.await(job, jobs.Started)
			close(c.release)
			c.wantResult(job, "second")
		})
	}
}

func TestAStoppingWorkerFinishesWithinItsGrace(t *testing.T) {
	c := plainCluster(t)
	_, stop := c.worker("a", time.Hour)
	job := c.hold(t.Context())
	stop()
	c.await(c.submit(t.Context(), "echo", nil), jobs.NoWorker)
	close(c.release)
	c.wantResult(job, "a")
}

func TestAWorkerDropsTheJobOfADeadServer(t *testing.T) {
	c := plainCluster(t)
	c.worker("a", 0)
	c.hold(t.Context())
	c.conn.Close()
	if cause := <-c.ended; !errors.Is(cause, context.Canceled) {
		t.Errorf("the job ended with %v", cause)
	}
}

func TestAJobOutlastsARestartOfNATS(t *testing.T) {
	t.Parallel()
	broker := natstest.Start(t, server.Options{})
	port := broker.Addr().(*net.TCPAddr).Port
	c := newCluster(t, Config{URL: broker.ClientURL()})
	c.worker("a", 0)
	job := c.hold(t.Context())
	broker.Shutdown()
	broker.WaitForShutdown()
	c.await(job, jobs.NoWorker)
	natstest.Start(t, server.Options{Port: port})
	close(c.release)
	c.wantResult(job, "a")
}
