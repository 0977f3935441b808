package workspace

import (
	"context"
	"crypto/rand"
	"sync"

	"quboscope/internal/fault"
)

// leasedBytes is the size from which a result is leased. Smaller ones are never refused.
const leasedBytes = 8 << 20

// leases bound the memory of the large results that requests and jobs are using, which leaving the cache does not free.
// They also let a result that is too large for the cache be shared while anyone uses it.
type leases struct {
	mu     sync.Mutex
	budget int
	bytes  int
	held   map[string]*lease
}

type lease struct {
	sized
	users int
}

// Use counts memory of the caller's own, such as a file of samples once read, against [Limits.UsedBytes] until ctx ends.
func (w *Workspace) Use(ctx context.Context, bytes int) error {
	return w.leases.take(ctx, item{key: rand.Text()}, sized{bytes: bytes})
}

func (l *leases) get(key string) (sized, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if held := l.held[key]; held != nil {
		return held.sized, true
	}
	return sized{}, false
}

// take counts a result as in use until ctx ends. One model may pass the budget while no other is in use.
func (l *leases) take(ctx context.Context, what item, result sized) error {
	if result.bytes < leasedBytes || ctx.Done() == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	held := l.held[what.key]
	if held == nil {
		others := l.bytes
		if parent := l.held[what.parent]; parent != nil {
			others -= parent.bytes
		}
		if others > 0 && l.bytes+result.bytes > l.budget {
			return fault.New(fault.Unavailable, "the server's memory is taken by other large models; try again in a moment")
		}
		held = &lease{sized: result}
		l.held[what.key] = held
		l.bytes += held.bytes
	}
	held.users++
	context.AfterFunc(ctx, func() { l.release(what.key) })
	return nil
}

func (l *leases) release(key string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	held := l.held[key]
	if held.users--; held.users == 0 {
		delete(l.held, key)
		l.bytes -= held.bytes
	}
}

func (l *leases) size() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.bytes
}
