// Package workspace turns what a person has in the editor into a conversion or a weighed QUBO, and keeps the
// results, so that every view, run and download of one model shares one conversion.
//
// All of it is bounded. Small models have a lane of their own, so that large ones never hold them up.
package workspace

import (
	"context"
	"errors"
	"runtime"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
)

// Limits bound the work and the memory of a workspace.
type Limits struct {
	Model      pipeline.Limits
	Time       time.Duration // of one conversion
	Large      int           // conversions of large models at once
	CacheBytes int
}

// DefaultLimits admit the same models as the command line.
func DefaultLimits() Limits {
	return Limits{Model: pipeline.DefaultLimits(), Time: 20 * time.Second, Large: 1, CacheBytes: 256 << 20}
}

// A model is small until it passes one of these. Then it starts again in the large lane.
const (
	smallSource = 256 << 10
	smallTerms  = 400_000
	smallTime   = time.Second
)

// How many may wait in each lane.
const (
	smallWaiting = 2000
	largeWaiting = 16
)

// Tuner finds the tuned weight of each group. The input has its source.
type Tuner func(ctx context.Context, in Input, c *pipeline.Conversion) ([]penalty.Weight, error)

// Workspace converts and weighs. Its methods may be called from many goroutines, and their results are shared:
// change none of them.
type Workspace struct {
	limits       Limits
	tuner        Tuner
	cache        *cache
	flights      flights
	small, large *lane
}

// New returns an empty workspace.
func New(limits Limits, tuner Tuner) *Workspace {
	return &Workspace{
		limits: limits, tuner: tuner, cache: newCache(limits.CacheBytes), flights: flights{flying: map[string]*flight{}},
		small: newLane(runtime.NumCPU(), smallWaiting),
		large: newLane(limits.Large, largeWaiting*limits.Large),
	}
}

// Limits returns the limits that the workspace was given.
func (w *Workspace) Limits() Limits { return w.limits }

// CachedBytes estimates the memory that the kept results hold.
func (w *Workspace) CachedBytes() int { return w.cache.size() }

// Conversion returns the input's bits and layers. The weight options play no part.
func (w *Workspace) Conversion(ctx context.Context, in Input) (*pipeline.Conversion, error) {
	in, err := w.Resolve(in)
	if err != nil {
		return nil, err
	}
	return w.conversion(ctx, in)
}

// QUBO returns the input's conversion under its weights. New weights never convert again.
func (w *Workspace) QUBO(ctx context.Context, in Input) (*pipeline.QUBO, error) {
	in, err := w.Resolve(in)
	if err != nil {
		return nil, err
	}
	c, err := w.conversion(ctx, in)
	if err != nil {
		return nil, err
	}
	weigh := func() (*pipeline.QUBO, error) { return c.Weigh(in.Options) }
	if in.Options.Weights == pipeline.Tuned {
		tuned, err := w.tuned(ctx, in, c)
		if err != nil {
			return nil, err
		}
		weigh = func() (*pipeline.QUBO, error) { return c.WeighGroups(tuned, in.Options.Weight) }
	}
	return kept(ctx, w, item{key: quboKey(in), parent: conversionKey(in)}, quboBytes,
		func(ctx context.Context) (q *pipeline.QUBO, err error) {
			err = w.Work(ctx, c, func(context.Context) error {
				q, err = weigh()
				return err
			})
			return q, err
		})
}

// Work does something whose time or memory grows with a conversion, in the lane for its size.
// The work must not call the workspace.
func (w *Workspace) Work(ctx context.Context, c *pipeline.Conversion, work func(context.Context) error) error {
	lane := w.small
	if layerTerms(c) > smallTerms {
		lane = w.large
	}
	return w.overdue(lane.do(ctx, w.limits.Time, work))
}

// KnownTuned returns the tuned weights of the input's groups if they have been found already.
func (w *Workspace) KnownTuned(in Input) ([]penalty.Weight, bool) {
	in, err := w.Resolve(in)
	if err != nil {
		return nil, false
	}
	value, _ := w.cache.get(tunedKey(in))
	weights, found := value.([]penalty.Weight)
	return weights, found
}

// KeepTuned records tuned weights that were found elsewhere, so that they are not searched for again.
func (w *Workspace) KeepTuned(in Input, weights []penalty.Weight) {
	if in, err := w.Resolve(in); err == nil {
		w.cache.put(tunedKey(in), sourceKey(in), weights, weightsBytes(weights))
	}
}

func (w *Workspace) conversion(ctx context.Context, in Input) (*pipeline.Conversion, error) {
	return kept(ctx, w, item{key: conversionKey(in), parent: sourceKey(in)}, conversionBytes,
		func(ctx context.Context) (*pipeline.Conversion, error) { return w.convert(ctx, in) })
}

func (w *Workspace) tuned(ctx context.Context, in Input, c *pipeline.Conversion) ([]penalty.Weight, error) {
	// A job tunes on its own seat. If it joined a search that waits in the queue, each might wait for the other.
	what := item{key: tunedKey(in), parent: sourceKey(in), apart: jobs.Inside(ctx)}
	return kept(ctx, w, what, weightsBytes, func(ctx context.Context) ([]penalty.Weight, error) { return w.tuner(ctx, in, c) })
}

// convert tries the small lane first, since the size of a text says little about the size of its QUBO.
func (w *Workspace) convert(ctx context.Context, in Input) (c *pipeline.Conversion, err error) {
	limits := w.limits.Model
	open := func(ctx context.Context) error {
		c, err = pipeline.Convert(ctx, []byte(in.Source), in.Options, limits)
		return err
	}
	if len(in.Source) <= smallSource {
		limits.Terms = min(limits.Terms, smallTerms)
		err = w.small.do(ctx, min(smallTime, w.limits.Time), open)
		if bad, _ := errors.AsType[*fault.Error](err); !errors.Is(err, errOverdue) && (bad == nil || bad.Kind != fault.TooLarge) {
			return c, err
		}
		limits = w.limits.Model
	}
	err = w.large.do(ctx, w.limits.Time, open)
	return c, w.overdue(err)
}

func (w *Workspace) overdue(err error) error {
	if errors.Is(err, errOverdue) {
		return fault.New(fault.TooLarge, "the model takes longer than the server's limit of %v; "+
			"try a smaller instance, or the command line", w.limits.Time)
	}
	return err
}

// item names a result in the cache.
type item struct {
	key, parent string
	apart       bool // it shares a computation only with others that are apart
}

// kept returns a result from the cache, or computes it once for all who ask meanwhile.
func kept[T any](ctx context.Context, w *Workspace, what item, bytes func(T) int, compute func(context.Context) (T, error)) (T, error) {
	if value, found := w.cache.get(what.key); found {
		return value.(T), nil
	}
	name := what.key
	if what.apart {
		name = "apart " + name
	}
	value, err := w.flights.do(ctx, name, func(ctx context.Context) (any, error) {
		if value, found := w.cache.get(what.key); found {
			return value, nil
		}
		value, err := compute(ctx)
		if err == nil {
			w.cache.put(what.key, what.parent, value, bytes(value))
		}
		return value, err
	})
	result, _ := value.(T)
	return result, err
}
