package workspace

import (
	"context"
	"sync"

	"quboscope/internal/contain"
)

// flights lets callers who want the same thing share one computation, which stops when the last of them leaves.
// (Package singleflight cannot stop one.)
type flights struct {
	mu     sync.Mutex
	flying map[string]*flight
}

type flight struct {
	callers int
	cancel  context.CancelFunc
	landed  chan struct{}
	value   sized
	err     error
}

func (f *flights) do(ctx context.Context, key string, work func(context.Context) (sized, error)) (sized, error) {
	if err := ctx.Err(); err != nil {
		return sized{}, err
	}
	joined := f.join(ctx, key, work)
	defer f.leave(key, joined)
	select {
	case <-joined.landed:
		return joined.value, joined.err
	case <-ctx.Done():
		return sized{}, ctx.Err()
	}
}

func (f *flights) join(ctx context.Context, key string, work func(context.Context) (sized, error)) *flight {
	f.mu.Lock()
	defer f.mu.Unlock()
	joined := f.flying[key]
	if joined == nil {
		joined = &flight{landed: make(chan struct{})}
		ctx, joined.cancel = context.WithCancel(context.WithoutCancel(ctx))
		f.flying[key] = joined
		go func() {
			defer close(joined.landed)
			joined.err = contain.Panic(func() (err error) {
				joined.value, err = work(ctx)
				return err
			})
		}()
	}
	joined.callers++
	return joined
}

func (f *flights) leave(key string, joined *flight) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if joined.callers--; joined.callers == 0 {
		joined.cancel()
		delete(f.flying, key)
	}
}
