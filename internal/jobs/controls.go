package jobs

import "sync"

// Wish is what a job's owner wants of it.
type Wish string

// The wishes. Stop is final.
const (
	Go    Wish = ""
	Pause Wish = "pause"
	Stop  Wish = "stop"
)

// Controls carry a wish to a running job. The zero value wishes it to go.
type Controls struct {
	mu      sync.Mutex
	wish    Wish
	changed chan struct{}
}

// Set changes the wish, unless it is Stop.
func (c *Controls) Set(wish Wish) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.wish == Stop || c.wish == wish {
		return
	}
	c.wish = wish
	if c.changed != nil {
		close(c.changed)
		c.changed = nil
	}
}

// Watch returns the wish, and a channel that closes when it changes.
func (c *Controls) Watch() (Wish, <-chan struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.changed == nil {
		c.changed = make(chan struct{})
	}
	return c.wish, c.changed
}
