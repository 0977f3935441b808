package lanes

import (
	"os"
	"strings"

	"quboscope/internal/fault"
)

// KernelVariable is the environment variable that forces one of [Kernels].
const KernelVariable = "QUBOSCOPE_KERNEL"

// kernel is the sweep for one instruction set.
type kernel struct {
	name string
	// words is the size of its vector in uint64s.
	words int
	// widths are for lanes of 8, 16, 32 and 64 bits.
	widths [4]routines
}

// routines are a kernel's code for one width of lane.
type routines struct {
	// sweep visits bits, and spreads each flip to the neighbours' fields at once.
	sweep func(*sweepArgs)
	// For a dense layout, gather visits bits until maxPending have flipped, and flush spreads those flips. Both may be nil.
	gather, flush func(*sweepArgs)
}

// kernels are those that this processor can run, the fastest first.
var kernels = append(vectorKernels(), portableKernel)

// Kernels names the kernels that this processor can run, the fastest first.
func Kernels() []string {
	var names []string
	for _, k := range kernels {
		names = append(names, k.name)
	}
	return names
}

// chooseKernel returns the forced kernel, or else the fastest for replicas that fill so many bits of a vector.
func chooseKernel(usedBits int) (kernel, error) {
	forced := os.Getenv(KernelVariable)
	if forced == "" {
		if len(kernels) > 2 && usedBits <= 64*kernels[1].words {
			return kernels[1], nil
		}
		return kernels[0], nil
	}
	for _, k := range kernels {
		if k.name == forced {
			return k, nil
		}
	}
	return kernel{}, fault.New(fault.Unsupported, "%s is %q, which this processor cannot run; unset it or choose one of %s",
		KernelVariable, forced, strings.Join(Kernels(), ", "))
}
