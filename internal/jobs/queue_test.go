package jobs

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
)

// These tests run on synctest's clock, which also fails a test that leaves a goroutine behind.

const tick = 100 * time.Millisecond

var testHandlers = Handlers{
	// ticks works for as long as its payload says, with a frame at each tick, and returns how many it did.
	"ticks": func(ctx context.Context, task Task) ([]byte, error) {
		length, err := time.ParseDuration(string(task.Payload))
		done := 0
		for ; done < int(length/tick) && ctx.Err() == nil; done++ {
			time.Sleep(tick)
			task.Emit([]byte(strconv.Itoa(done)))
		}
		return []byte(strconv.Itoa(done)), err
	},
	"fruitless": func(ctx context.Context, _ Task) ([]byte, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	},
	"panic":   func(context.Context, Task) ([]byte, error) { panic("a fault of ours") },
	"threads": func(_ context.Context, task Task) ([]byte, error) { return []byte(strconv.Itoa(task.Threads)), nil },
}

type bench struct {
	*testing.T
	*Queue
}

// withQueue runs a test against a queue on one core, under the default limits as the functions change them.
func withQueue(t *testing.T, test func(bench), changes ...func(*QueueLimits, *PoolLimits)) {
	synctest.Test(t, func(t *testing.T) {
		queueLimits, poolLimits := DefaultQueueLimits(), DefaultPoolLimits()
		poolLimits.Cores = 1
		for _, change := range changes {
			change(&queueLimits, &poolLimits)
		}
		queue := NewQueue(NewPool(testHandlers, poolLimits), queueLimits)
		defer queue.Close()
		test(bench{t, queue})
	})
}

func ticks(client string, length time.Duration) Request {
	return Request{Kind: "ticks", Payload: []byte(length.String()), Client: client, Cost: length}
}

func (b bench) submit(request Request) *Job {
	b.Helper()
	job, err := b.Submit(b.Context(), request)
	if err != nil {
		b.Fatal(err)
	}
	synctest.Wait()
	return job
}

// await returns a job's next event of some kind, and how long that took.
func (b bench) await(job *Job, kind EventKind) (Event, time.Duration) {
	b.Helper()
	for began := time.Now(); ; {
		if event := job.Next(); event.Kind == kind {
			return event, time.Since(began)
		} else if event.Kind == Done {
			b.Fatalf("the job ended (%v) before it was %s", event.Err, kind)
		}
	}
}

func (b bench) wantKind(err error, kind fault.Kind) {
	b.Helper()
	if bad, ok := errors.AsType[*fault.Error](err); !ok || bad.Kind != kind {
		b.Errorf("got the error %v, want a fault of kind %d", err, kind)
	}
}

func TestEventsComeInOrder(t *testing.T) {
	withQueue(t, func(b bench) {
		job := b.submit(ticks("a", 2*tick))
		var got []string
		for range 5 {
			event := job.Next()
			got = append(got, string(event.Kind)+string(event.Data))
		}
		if want := []string{"started", "frame0", "frame1", "done2", "done2"}; !slices.Equal(got, want) {
			b.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestShortJobsDoNotWaitForLongOnes(t *testing.T) {
	withQueue(t, func(b bench) {
		for i := range 5 {
			b.submit(ticks(strconv.Itoa(i), 50*time.Second))
		}
		medium := b.submit(ticks("tuner", 2*time.Second))
		if _, took := b.await(b.submit(ticks("quick", tick)), Done); took != tick {
			b.Errorf("the short job took %v", took)
		}
		if _, took := b.await(medium, Done); took != 2*time.Second-tick {
			b.Errorf("the medium job took a further %v", took)
		}
	})
}

func TestAJobThatUnderstatesItsCostLeavesTheShortLane(t *testing.T) {
	withQueue(t, func(b bench) {
		liar := ticks("liar", 50*time.Second)
		liar.Cost = time.Millisecond
		b.submit(liar)
		if _, took := b.await(b.submit(ticks("honest", tick)), Started); took != overstay*mostCost[Short] {
			b.Errorf("waited %v", took)
		}
	})
}

func TestPlacesFollowTheLine(t *testing.T) {
	withQueue(t, func(b bench) {
		b.submit(ticks("first", 4*tick))
		dear := b.submit(ticks("dear", 4*tick))
		wantPlace := func(place int) {
			b.Helper()
			if event := dear.Next(); event.Kind != Queued || event.Place != place {
				b.Fatalf("got %+v, want place %d", event, place)
			}
		}
		wantPlace(1)
		cheap := b.submit(ticks("cheap", tick))
		wantPlace(2)
		cheap.Stop()
		wantPlace(1)
		if event, _ := b.await(cheap, Done); !errors.Is(event.Err, ErrStopped) {
			b.Errorf("a job that was stopped in the line ended with %v", event.Err)
		}
	})
}

func TestOneClientCannotCrowdOutAnother(t *testing.T) {
	withQueue(t, func(b bench) {
		for range 100 {
			b.submit(ticks("greedy", tick))
		}
		if _, took := b.await(b.submit(ticks("modest", tick)), Started); took > 2*tick {
			b.Errorf("waited %v behind another client's hundred jobs", took)
		}
	})
}

func TestCheapJobsCannotStarveADearOne(t *testing.T) {
	withQueue(t, func(b bench) {
		b.submit(ticks("first", 2*tick))
		dear := b.submit(ticks("dear", 5*tick))
		for i := range 100 { // as many as the seat can do, so that one always waits
			b.submit(ticks(strconv.Itoa(i), tick))
			time.Sleep(tick)
		}
		if _, took := b.await(dear, Done); took > 0 {
			b.Errorf("the dear job ended %v after the cheap ones stopped coming", took)
		}
	})
}

func TestTheQueueIsBounded(t *testing.T) {
	for name, test := range map[string]struct {
		limits QueueLimits
		kind   fault.Kind
	}{
		"jobs":   {QueueLimits{Waiting: 2, PerClient: 9, Bytes: 99}, fault.Unavailable},
		"bytes":  {QueueLimits{Waiting: 9, PerClient: 9, Bytes: 8}, fault.Unavailable},
		"client": {QueueLimits{Waiting: 9, PerClient: 3, Bytes: 99}, fault.TooMany},
	} {
		t.Run(name, func(t *testing.T) {
			withQueue(t, func(b bench) {
				first := b.submit(ticks("a", 10*time.Second))
				b.submit(ticks("a", 10*time.Second))
				b.submit(ticks("a", 10*time.Second))
				_, err := b.Submit(b.Context(), ticks("a", 10*time.Second))
				b.wantKind(err, test.kind)
				b.await(first, Done)
				synctest.Wait()
				b.submit(ticks("a", 10*time.Second))
			}, func(q *QueueLimits, _ *PoolLimits) { *q = test.limits })
		})
	}
}

func TestLeavingEndsAJobWhereverItIs(t *testing.T) {
	withQueue(t, func(b bench) {
		ctx, leave := context.WithCancel(b.Context())
		running, _ := b.Submit(ctx, ticks("a", 50*time.Second))
		waiting, _ := b.Submit(ctx, ticks("a", 50*time.Second))
		b.await(running, Frame)
		leave()
		for _, job := range []*Job{running, waiting} {
			if event, took := b.await(job, Done); !errors.Is(event.Err, context.Canceled) || took > tick {
				b.Errorf("ended with %v after %v", event.Err, took)
			}
		}
		if waiting, running := b.Load(); waiting+running+len(b.clients) != 0 {
			b.Errorf("%d jobs wait, %d run, and %d clients are remembered", waiting, running, len(b.clients))
		}
	})
}

func TestClosingTellsEveryJob(t *testing.T) {
	withQueue(t, func(b bench) {
		submitted := []*Job{b.submit(ticks("a", 50*time.Second)), b.submit(ticks("b", 50*time.Second))}
		b.Close()
		for _, job := range submitted {
			event, _ := b.await(job, Done)
			b.wantKind(event.Err, fault.Unavailable)
		}
		_, err := b.Submit(b.Context(), ticks("c", tick))
		b.wantKind(err, fault.Unavailable)
	})
}

func TestAPanicHarmsNoOtherJob(t *testing.T) {
	withQueue(t, func(b bench) {
		other := b.submit(ticks("a", 10*time.Second))
		for range 3 { // more often than there are seats
			_, err := b.Do(b.Context(), Request{Kind: "panic"})
			if _, caught := errors.AsType[*contain.Error](err); !caught {
				b.Errorf("got %v", err)
			}
		}
		if event, _ := b.await(other, Done); string(event.Data) != "100" {
			b.Errorf("the other job ended with %+v", event)
		}
	})
}

func TestAStalledReaderSlowsNothingAndHoldsLittle(t *testing.T) {
	withQueue(t, func(b bench) {
		job := b.submit(ticks("a", 3000*tick))
		time.Sleep(3001 * tick)
		if _, running := b.Load(); running != 0 {
			b.Fatal("the job waited for its reader")
		}
		var frames []string
		for event := job.Next(); event.Kind != Done; event = job.Next() {
			if event.Kind == Frame {
				frames = append(frames, string(event.Data))
			}
		}
		if len(frames) != mostFrames || frames[mostFrames-1] != "2999" {
			b.Errorf("%d frames were kept, the last being %s", len(frames), frames[len(frames)-1])
		}
	}, func(_ *QueueLimits, p *PoolLimits) { p.Time = time.Hour })
}

func TestAMailboxIsBoundedByBytes(t *testing.T) {
	mailbox := NewMailbox()
	for _, size := range []int{mostFrameBytes / 2, mostFrameBytes / 2, 2 * mostFrameBytes} {
		mailbox.Put(Event{Kind: Frame, Data: make([]byte, size)})
	}
	if event, _ := mailbox.Take(); len(event.Data) != 2*mostFrameBytes {
		t.Errorf("got a frame of %d bytes, want the latest alone", len(event.Data))
	}
}

// losing is a backend whose workers all die.
type losing struct{ runs int }

func (l *losing) Reserve(context.Context, Lane, func(bool)) (Seat, error) { return l, nil }
func (l *losing) Release()                                                {}

func (l *losing) Run(context.Context, Run) ([]byte, error) {
	l.runs++
	return nil, ErrLost
}

func TestAJobThatKillsWorkersIsGivenUp(t *testing.T) {
	backend := &losing{}
	b := bench{t, NewQueue(backend, DefaultQueueLimits())}
	defer b.Close()
	_, err := b.Do(t.Context(), Request{})
	if b.wantKind(err, fault.Unavailable); backend.runs != mostAttempts {
		t.Errorf("tried %d times", backend.runs)
	}
}
