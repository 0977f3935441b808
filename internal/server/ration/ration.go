// Package ration limits how often each address may do something.
package ration

import (
	"maps"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// mostAddresses bounds the memory. Further addresses share one allowance until some are forgotten.
const mostAddresses = 50_000

// Ration gives each address an allowance for a minute, which it may spend at once and which refills steadily.
type Ration struct {
	perMinute int

	mu      sync.Mutex
	buckets map[netip.Prefix]*rate.Limiter
	swept   time.Time
}

// New returns a ration of so many times a minute.
func New(perMinute int) *Ration {
	return &Ration{perMinute: perMinute, buckets: map[netip.Prefix]*rate.Limiter{}, swept: time.Now()}
}

// Take spends part of an address's allowance, and reports whether there was that much. More than the whole counts as the whole.
func (r *Ration) Take(address string, times int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := time.Now()
	if now.Sub(r.swept) > time.Minute {
		maps.DeleteFunc(r.buckets, func(_ netip.Prefix, bucket *rate.Limiter) bool { return bucket.TokensAt(now) >= float64(r.perMinute) })
		r.swept = now
	}
	key := network(address)
	if r.buckets[key] == nil && len(r.buckets) >= mostAddresses {
		key = netip.Prefix{}
	}
	if r.buckets[key] == nil {
		r.buckets[key] = rate.NewLimiter(rate.Limit(r.perMinute)/60, r.perMinute)
	}
	return r.buckets[key].AllowN(now, min(times, r.perMinute))
}

// network takes an IPv6 address's /64, all of which one machine may use.
func network(address string) netip.Prefix {
	parsed, _ := netip.ParseAddr(address) // Those that do not parse share the zero prefix.
	prefix, _ := parsed.Prefix(min(parsed.BitLen(), 64))
	return prefix
}
