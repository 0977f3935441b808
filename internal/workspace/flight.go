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
	value   any
	err     error
}

func (f *flights) do(ctx context.Context, key string, work func(context.Context) (any, error)) (any, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	joined := f.join(ctx, key, work)
	defer f.leave(key, joined)
	select {
	case <-joined.landed:
		return joined.value, joined.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (f *flights) join(ctx context.Context, key string, work func(context.Context) (any, error)) *flight {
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

// item names a result in the cache.
type item struct {
	key, parent string
	apart       bool // it shares a computation only with others that are apart
}

// kept returns a result from the cache, or computes it once for all who ask meanwhile.
func kept[T any](ctx context.Context, w *Workspace, what item, bytes func(T) int, compute func(context.Context) (T, error)) (T, error) {
	if value, found := w.cache.get(what.key); found {
		return value.(T), nil
	}
	name := what.key
	if what.apart {
		name = "apart " + name
	}
	value, err := w.flights.do(ctx, name, func(ctx context.Context) (any, error) {
		if value, found := w.cache.get(what.key); found {
			return value, nil
		}
		value, err := compute(ctx)
		if err == nil {
			w.cache.put(what.key, what.parent, value, bytes(value))
		}
		return value, err
	})
	result, _ := value.(T)
	return result, err
}
