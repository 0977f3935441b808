package workspace

import "context"

// item names a result.
type item struct {
	key, parent string
	apart       bool // it shares a computation only with others that are apart
}

// sized is a result with the memory that it is taken to hold.
type sized struct {
	value any
	bytes int
}

// kept returns a result that is at hand, or computes it once for all who ask meanwhile.
// A large one counts as in use until ctx ends.
func kept[T any](ctx context.Context, w *Workspace, what item, bytes func(T) int, compute func(context.Context) (T, error)) (value T, err error) {
	result, found := w.atHand(what.key)
	if !found {
		name := what.key
		if what.apart {
			name = "apart " + name
		}
		result, err = w.flights.do(ctx, name, func(ctx context.Context) (sized, error) {
			if result, found := w.atHand(what.key); found {
				return result, nil
			}
			value, err := compute(ctx)
			if err != nil {
				return sized{}, err
			}
			result := sized{value, bytes(value)}
			w.cache.put(what.key, what.parent, result)
			return result, nil
		})
	}
	if err == nil {
		err = w.leases.take(ctx, what, result)
	}
	if err != nil {
		return value, err
	}
	return result.value.(T), nil
}

func (w *Workspace) atHand(key string) (sized, bool) {
	if result, found := w.cache.get(key); found {
		return result, true
	}
	return w.leases.get(key)
}
