package workspace

import (
	"container/list"
	"sync"
	"time"
)

// cache keeps values up to a number of bytes, and drops those used longest ago.
//
// A value may hold on to its parent's memory, as a weighed QUBO does to its conversion's.
// Using a value therefore uses its parent after it, so that no parent is dropped before its children.
type cache struct {
	mu      sync.Mutex
	budget  int
	bytes   int
	entries map[string]*list.Element
	order   list.List // of *entry, the latest first
}

type entry struct {
	key, parent string
	used        time.Time
	sized
}

func newCache(budget int) *cache { return &cache{budget: budget, entries: map[string]*list.Element{}} }

func (c *cache) get(key string) (sized, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	element, found := c.entries[key]
	if !found {
		return sized{}, false
	}
	c.use(key)
	return element.Value.(*entry).sized, true
}

// put keeps a value, unless its parent is gone or the two would not fit.
func (c *cache) put(key, parent string, result sized) {
	c.mu.Lock()
	defer c.mu.Unlock()
	result.bytes += len(key)
	if _, found := c.entries[key]; !found {
		if parent != "" && c.entries[parent] == nil || result.bytes+c.use(parent) > c.budget {
			return
		}
		c.entries[key] = c.order.PushFront(&entry{key: key, parent: parent, sized: result})
		c.bytes += result.bytes
	}
	c.use(key)
	for c.bytes > c.budget {
		c.dropOldest()
	}
}

// expire drops what has not been used for some time, and reports whether there was any.
func (c *cache) expire(age time.Duration) (dropped bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.order.Len() > 0 && time.Since(c.order.Back().Value.(*entry).used) >= age {
		c.dropOldest()
		dropped = true
	}
	return dropped
}

func (c *cache) dropOldest() {
	oldest := c.order.Remove(c.order.Back()).(*entry)
	delete(c.entries, oldest.key)
	c.bytes -= oldest.bytes
}

// use moves an entry and then its ancestors to the front, and returns their bytes.
func (c *cache) use(key string) (bytes int) {
	for element := c.entries[key]; element != nil; element = c.entries[element.Value.(*entry).parent] {
		c.order.MoveToFront(element)
		element.Value.(*entry).used = time.Now()
		bytes += element.Value.(*entry).bytes
	}
	return bytes
}

func (c *cache) size() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.bytes
}
