package check

import (
	"math"
	"sort"

	"quboscope/internal/pipeline/intset"
)

// set is used as plain sorted ranges: the conversion relies on its methods, so the checker calls none.
type set = []intset.Range

func member(x int64, s set) bool {
	after := sort.Search(len(s), func(i int) bool { return s[i].Lo > x })
	return after > 0 && x <= s[after-1].Hi
}

// firstWhere returns the least integer that passes a test of its membership in some sets. The test must fail
// for an integer in none of them. Membership changes only at the edges of ranges, so only those are tried.
func firstWhere(test func(x int64) bool, sets ...set) (least int64, found bool) {
	try := func(x int64) {
		if (!found || x < least) && test(x) {
			least, found = x, true
		}
	}
	for _, s := range sets {
		for _, r := range s {
			try(r.Lo)
			if r.Hi < math.MaxInt64 {
				try(r.Hi + 1)
			}
		}
	}
	return least, found
}

func subset(s, t set) bool {
	_, stray := firstWhere(func(x int64) bool { return member(x, s) && !member(x, t) }, s, t)
	return !stray
}

// memberwise makes the relation u = s ∘ t from the rule that says which integers belong to u.
func memberwise(belongs func(inS, inT bool) bool) func(call) bool {
	return func(c call) bool {
		s, t, u := c.set(0), c.set(1), c.set(2)
		_, wrong := firstWhere(func(x int64) bool { return belongs(member(x, s), member(x, t)) != member(x, u) }, s, t, u)
		return !wrong
	}
}

// compareSets orders sets as sorted lists, a prefix first: {} < {1} < {1,2,3} < {1,3} < {2}.
func compareSets(s, t set) int {
	parting, differ := firstWhere(func(x int64) bool { return member(x, s) != member(x, t) }, s, t)
	goesOn := func(other set) bool { return len(other) > 0 && other[len(other)-1].Hi > parting }
	switch {
	case !differ:
		return 0
	case member(parting, s) && goesOn(t), member(parting, t) && !goesOn(s):
		return -1
	}
	return 1
}

func hasSize(s set, size int64) bool {
	for _, r := range s {
		width, fits := plus(r.Hi, -r.Lo)
		if !fits || width >= size {
			return false
		}
		size -= width + 1
	}
	return size == 0
}
