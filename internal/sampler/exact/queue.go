package exact

import (
	"cmp"
	"container/heap"
	"slices"
)

// queue gives out its items by rising key, and those of one key in the order in which they came.
type queue[T any] struct {
	entries []entry[T]
	added   int
}

type entry[T any] struct {
	key     int64
	arrival int
	item    T
}

func (a entry[T]) compare(b entry[T]) int {
	return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.arrival, b.arrival))
}

func (q *queue[T]) add(key int64, item T) {
	q.added++
	heap.Push(q, entry[T]{key, q.added, item})
}

func (q *queue[T]) take() (int64, T) {
	first := heap.Pop(q).(entry[T])
	return first.key, first.item
}

// trim lets go of all but the first so many items, once that is worth a sort.
func (q *queue[T]) trim(keep int) {
	if len(q.entries) > 2*keep {
		slices.SortFunc(q.entries, entry[T].compare)
		q.entries = q.entries[:keep]
	}
}

func (q *queue[T]) Len() int           { return len(q.entries) }
func (q *queue[T]) Less(i, j int) bool { return q.entries[i].compare(q.entries[j]) < 0 }
func (q *queue[T]) Swap(i, j int)      { q.entries[i], q.entries[j] = q.entries[j], q.entries[i] }
func (q *queue[T]) Push(e any)         { q.entries = append(q.entries, e.(entry[T])) }

func (q *queue[T]) Pop() any {
	last := q.entries[len(q.entries)-1]
	q.entries = q.entries[:len(q.entries)-1]
	return last
}
