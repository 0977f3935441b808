// Package intset holds sets of integers as sorted ranges: domains, and the values of set variables.
package intset

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"strings"
)

// Infinity and its negative stand for a missing bound. No literal may be as large.
const Infinity = math.MaxInt64

// Range is Lo..Hi, both included.
type Range struct{ Lo, Hi int64 }

// Set is a list of ranges that are sorted, not empty and not touching. It is never changed in place.
type Set []Range

// All returns every integer.
func All() Set { return Interval(-Infinity, Infinity) }

// Interval returns lo..hi, which is empty when lo > hi.
func Interval(lo, hi int64) Set {
	if lo > hi {
		return nil
	}
	return Set{{lo, hi}}
}

// Of returns the set of some values, in any order.
func Of(values ...int64) Set {
	ranges := make([]Range, len(values))
	for i, v := range values {
		ranges[i] = Range{v, v}
	}
	return FromRanges(ranges)
}

// FromRanges returns the union of ranges in any order. It takes over the slice.
func FromRanges(ranges []Range) Set {
	slices.SortFunc(ranges, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	set := Set(ranges[:0])
	for _, r := range ranges {
		switch last := len(set) - 1; {
		case r.Lo > r.Hi:
		case last >= 0 && r.Lo-1 <= set[last].Hi:
			set[last].Hi = max(set[last].Hi, r.Hi)
		default:
			set = append(set, r)
		}
	}
	return slices.Clip(set)
}

// Empty reports whether the set has no member.
func (s Set) Empty() bool { return len(s) == 0 }

// Min returns the least member of a set that is not empty.
func (s Set) Min() int64 { return s[0].Lo }

// Max returns the greatest member of a set that is not empty.
func (s Set) Max() int64 { return s[len(s)-1].Hi }

// Fixed reports whether the set has exactly one member.
func (s Set) Fixed() bool { return len(s) == 1 && s[0].Lo == s[0].Hi }

// Bounded reports whether the set is finite.
func (s Set) Bounded() bool { return s.Empty() || s.Min() > -Infinity && s.Max() < Infinity }

// Size counts the members, up to Infinity.
func (s Set) Size() int64 {
	var size uint64
	for _, r := range s {
		size += uint64(r.Hi-r.Lo) + 1
	}
	if !s.Bounded() || size > Infinity {
		return Infinity
	}
	return int64(size)
}

// Contains reports whether v is a member.
func (s Set) Contains(v int64) bool {
	at := sort.Search(len(s), func(i int) bool { return s[i].Hi >= v })
	return at < len(s) && s[at].Lo <= v
}

// Values yields the members in rising order. Check Size first.
func (s Set) Values() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, r := range s {
			for v := r.Lo; ; v++ {
				if !yield(v) {
					return
				}
				if v == r.Hi {
					break
				}
			}
		}
	}
}

// List returns the members in rising order. Check Size first.
func (s Set) List() []int64 { return slices.AppendSeq(make([]int64, 0, s.Size()), s.Values()) }

// Equal reports whether both sets have the same members.
func (s Set) Equal(other Set) bool { return slices.Equal(s, other) }

// Within reports whether every member of s is in other.
func (s Set) Within(other Set) bool {
	for _, r := range s {
		for len(other) > 0 && other[0].Hi < r.Lo {
			other = other[1:]
		}
		if len(other) == 0 || other[0].Lo > r.Lo || other[0].Hi < r.Hi {
			return false
		}
	}
	return true
}

// Intersect returns the members of both sets.
func (s Set) Intersect(other Set) Set {
	if s.Within(other) {
		return s
	}
	var common Set
	for len(s) > 0 && len(other) > 0 {
		if r := (Range{max(s[0].Lo, other[0].Lo), min(s[0].Hi, other[0].Hi)}); r.Lo <= r.Hi {
			common = append(common, r)
		}
		if s[0].Hi < other[0].Hi {
			s = s[1:]
		} else {
			other = other[1:]
		}
	}
	return common
}

// Union returns the members of either set.
func (s Set) Union(other Set) Set { return FromRanges(slices.Concat(s, other)) }

// Complement returns every integer that is not a member.
func (s Set) Complement() Set {
	gaps := make(Set, 0, len(s)+1)
	next := int64(-Infinity)
	for _, r := range s {
		if r.Lo > next {
			gaps = append(gaps, Range{next, r.Lo - 1})
		}
		if r.Hi == Infinity {
			return gaps
		}
		next = r.Hi + 1
	}
	return append(gaps, Range{next, Infinity})
}

// Minus returns the members of s that are not in other.
func (s Set) Minus(other Set) Set { return s.Intersect(other.Complement()) }

// String writes the set for a person, as 1..5 or {1, 3..7}. A long one is cut short.
func (s Set) String() string {
	const mostRanges = 12
	if len(s) == 1 && !s.Fixed() {
		return s[0].String()
	}
	parts := make([]string, 0, mostRanges+2)
	for _, r := range s[:min(len(s), mostRanges)] {
		parts = append(parts, r.String())
	}
	if len(s) > mostRanges {
		parts = append(parts, "…", s[len(s)-1].String())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (r Range) String() string {
	if r.Lo == r.Hi {
		return bound(r.Lo)
	}
	return bound(r.Lo) + ".." + bound(r.Hi)
}

func bound(v int64) string {
	switch v {
	case Infinity:
		return "∞"
	case -Infinity:
		return "-∞"
	}
	return fmt.Sprint(v)
}
