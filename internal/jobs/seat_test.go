package jobs

import (
	"errors"
	"testing"
	"time"

	"quboscope/internal/fault"
)

func TestStoppingKeepsWhatThereIs(t *testing.T) {
	withQueue(t, func(b bench) {
		job := b.submit(ticks("a", 50*time.Second))
		time.Sleep(tick * 5 / 2)
		job.Stop()
		if event, _ := b.await(job, Done); string(event.Data) != "3" || event.Err != nil {
			b.Errorf("got %+v", event)
		}
		fruitless := b.submit(Request{Kind: "fruitless"})
		fruitless.Stop()
		if event, _ := b.await(fruitless, Done); !errors.Is(event.Err, ErrStopped) {
			b.Errorf("got %+v", event)
		}
	})
}

func TestTheTimeLimitEndsAJob(t *testing.T) {
	withQueue(t, func(b bench) {
		if result, err := b.Do(b.Context(), ticks("a", time.Hour)); string(result) != "3" || err != nil {
			b.Errorf("got %q, %v", result, err)
		}
		_, err := b.Do(b.Context(), Request{Kind: "fruitless"})
		b.wantKind(err, fault.TooLarge)
	}, func(_ *QueueLimits, p *PoolLimits) { p.Time = tick * 5 / 2 })
}

func TestAPausedJobLeavesItsSeatAndItsClockStops(t *testing.T) {
	withQueue(t, func(b bench) {
		job := b.submit(ticks("a", 50*time.Second))
		job.Pause(true)
		other := b.submit(ticks("b", 50*time.Second))
		if _, took := b.await(other, Started); took != tick {
			b.Errorf("the other job waited %v", took)
		}
		job.Pause(false)
		// It needs the seat back, so it ends well after its limit of a minute by the wall clock.
		if event, took := b.await(job, Done); string(event.Data) != "500" || took != 100*time.Second-tick {
			b.Errorf("got %q after %v", event.Data, took)
		}
	})
}

func TestAPauseHasALimit(t *testing.T) {
	for name, test := range map[string]struct {
		room int
		want time.Duration
	}{
		"having left its seat":    {leastHeld, tick + DefaultPoolLimits().Pause},
		"with no room to step to": {leastHeld - 1, DefaultPoolLimits().Time},
	} {
		t.Run(name, func(t *testing.T) {
			withQueue(t, func(b bench) {
				for range 2 { // the first gives back its seat and its room
					job := b.submit(ticks("a", 50*time.Second))
					job.Pause(true)
					if event, took := b.await(job, Done); string(event.Data) != "1" || took != test.want {
						b.Errorf("got %q after %v", event.Data, took)
					}
				}
			}, func(_ *QueueLimits, p *PoolLimits) { p.PausedBytes = test.room })
		})
	}
}

func TestAPausedJobCanBeStopped(t *testing.T) {
	withQueue(t, func(b bench) {
		job := b.submit(ticks("a", 50*time.Second))
		job.Pause(true)
		time.Sleep(time.Second)
		job.Stop()
		job.Pause(true) // too late: a stop is final
		if event, took := b.await(job, Done); string(event.Data) != "1" || took != 0 {
			b.Errorf("got %q after %v", event.Data, took)
		}
	})
}

func TestJobsShareTheCores(t *testing.T) {
	withQueue(t, func(b bench) {
		for _, want := range []string{"8", "4", "2"} {
			if threads, _ := b.Do(b.Context(), Request{Kind: "threads"}); string(threads) != want {
				b.Errorf("got %s threads, want %s", threads, want)
			}
			b.submit(ticks("a", 50*time.Second))
		}
	}, func(_ *QueueLimits, p *PoolLimits) { p.Cores = 8 })
}
