// Package workspace turns what a person has in the editor into a conversion or a weighed QUBO, and keeps the
// results, so that every view, run and download of one model shares one conversion.
//
// All of it is bounded. Small models have a lane of their own, so that large ones never hold them up.
package workspace

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
)

// Limits bound the work and the memory of a workspace.
type Limits struct {
	Model      pipeline.Limits
	Time       time.Duration // of one conversion
	Small      int           // conversions of small models at once
	Large      int           // and of large ones
	CacheBytes int
	CacheTime  time.Duration // since a result was last used
	UsedBytes  int           // of the large conversions and QUBOs that requests and jobs are using
}

// DefaultLimits admit the same models as the command line.
func DefaultLimits() Limits {
	return Limits{
		Model: pipeline.DefaultLimits(), Time: 20 * time.Second, Small: max(2, runtime.GOMAXPROCS(0)), Large: 1,
		CacheBytes: 256 << 20, CacheTime: 15 * time.Minute, UsedBytes: 256 << 20,
	}
}

// mostPlaces is the most decimals of a QUBO file whose scale fits 64 bits.
const mostPlaces = 18

// Submit has a job done, as [jobs.Queue.Do] does.
type Submit func(context.Context, jobs.Request) ([]byte, error)

// Workspace converts and weighs. Its methods may be called from many goroutines, and their results are shared:
// change none of them. A large result counts against [Limits.UsedBytes] until the context of its call ends.
type Workspace struct {
	limits       Limits
	submit       Submit
	cache        *cache
	leases       leases
	flights      flights
	small, large *lane
}

// New returns an empty workspace. A worker's needs no submit, since it is only called from inside jobs.
func New(limits Limits, submit Submit) *Workspace {
	return &Workspace{
		limits: limits, submit: submit, cache: newCache(limits.CacheBytes), flights: flights{flying: map[string]*flight{}},
		leases: leases{budget: limits.UsedBytes, held: map[string]*lease{}},
		small:  newLane(limits.Small, smallWaiting),
		large:  newLane(limits.Large, largeWaiting*limits.Large),
	}
}

// Limits returns the limits that the workspace was given.
func (w *Workspace) Limits() Limits { return w.limits }

// CachedBytes estimates the memory that the kept results hold.
func (w *Workspace) CachedBytes() int { return w.cache.size() }

// UsedBytes estimates the memory of the large results that are in use, kept or not.
func (w *Workspace) UsedBytes() int { return w.leases.size() }

// Conversion returns the input's bits and layers. The weight options play no part.
func (w *Workspace) Conversion(ctx context.Context, in Input) (*pipeline.Conversion, error) {
	_, source, err := w.open(ctx, in)
	return source.conversion, err
}

// QUBO returns the input's conversion under its weights. New weights never convert again.
func (w *Workspace) QUBO(ctx context.Context, in Input) (*pipeline.QUBO, error) {
	in, source, err := w.open(ctx, in)
	if err != nil {
		return nil, err
	}
	c := source.conversion
	weigh := func() (*pipeline.QUBO, error) { return c.Weigh(in.Options) }
	if in.Options.Weights == pipeline.Tuned {
		tuned, err := tuning.result(ctx, w, in, c)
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
			if err == nil && source.file != nil && source.file.Places <= mostPlaces {
				q.Scale = int64(math.Pow10(source.file.Places))
			}
			return q, err
		})
}

// File returns the input as a QUBO file, or nil if it is a model. Its decimals are in the Scale of its QUBO.
func (w *Workspace) File(ctx context.Context, in Input) (*format.File, error) {
	_, source, err := w.open(ctx, in)
	return source.file, err
}

// opened is a source that was converted or, if it is a QUBO file, adopted.
type opened struct {
	conversion *pipeline.Conversion
	file       *format.File
}

// open returns the input resolved, too.
func (w *Workspace) open(ctx context.Context, in Input) (Input, opened, error) {
	in, err := w.Resolve(in)
	if err != nil {
		return in, opened{}, err
	}
	bytes := func(source opened) int { return conversionBytes(source.conversion) }
	source, err := kept(ctx, w, item{key: conversionKey(in), parent: sourceKey(in)}, bytes, func(ctx context.Context) (source opened, err error) {
		err = w.Read(ctx, len(in.Source), func(ctx context.Context, limits pipeline.Limits) error {
			source, err = read(ctx, in, limits)
			return err
		})
		return source, err
	})
	return in, source, err
}

func read(ctx context.Context, in Input, limits pipeline.Limits) (source opened, err error) {
	text := []byte(in.Source)
	if !format.IsQUBO(text) {
		source.conversion, err = pipeline.Convert(ctx, text, in.Options, limits)
		return source, err
	}
	file, err := format.Read(text, format.Limits{Bits: limits.Bits, Terms: limits.Terms})
	if err != nil {
		return opened{}, err
	}
	if file.Places > mostPlaces {
		file.Warnings = append(file.Warnings, fmt.Sprintf("the values are so small that they are shown multiplied by 10^%d", file.Places))
	}
	return opened{pipeline.Adopt(file.Matrix, file.Names), file}, nil
}
