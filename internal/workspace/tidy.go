package workspace

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	tidyInterval = 2 * time.Second
	// A process that allocates less than quietBytes in an interval is at rest.
	quietBytes = 2 << 20
)

// Tidy drops the results that nobody has used for [Limits.CacheTime], until ctx ends. Whenever the process comes
// to rest it also gives the free memory back, which Go would do only minutes later.
func (w *Workspace) Tidy(ctx context.Context) {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	var before uint64
	untidy := false
	for tick := time.Tick(tidyInterval); ; {
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
		metrics.Read(allocated)
		now := allocated[0].Value.Uint64()
		expired, busy := w.cache.expire(w.limits.CacheTime), now-before > quietBytes
		if !busy && (untidy || expired) {
			debug.FreeOSMemory()
		}
		before, untidy = now, busy
	}
}
