package ration

import (
	"net/netip"
	"testing"
	"testing/synctest"
	"time"
)

func TestAnAllowanceIsSpentAtOnceAndRefills(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := New(60)
		want := func(address string, times int, allowed bool) {
			t.Helper()
			if r.Take(address, times) != allowed {
				t.Errorf("%d for %s: want %v", times, address, allowed)
			}
		}
		want("192.0.2.1", 60, true)
		want("192.0.2.1", 1, false)
		want("192.0.2.2", 1000, true)
		want("2001:db8::1", 60, true)
		want("2001:db8::2", 1, false)
		want("2001:db8:0:1::1", 1, true)
		time.Sleep(2 * time.Second)
		want("192.0.2.1", 2, true)
		want("192.0.2.1", 1, false)
	})
}

func TestAddressesAreBoundedAndForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := New(60)
		address := netip.MustParseAddr("198.18.0.0")
		for range mostAddresses + 100 {
			address = address.Next()
			r.Take(address.String(), 1)
		}
		if len(r.buckets) > mostAddresses+1 {
			t.Errorf("%d addresses are remembered", len(r.buckets))
		}
		time.Sleep(2 * time.Minute)
		if !r.Take("192.0.2.1", 1) || len(r.buckets) != 1 {
			t.Errorf("%d addresses are remembered after a rest", len(r.buckets))
		}
	})
}
