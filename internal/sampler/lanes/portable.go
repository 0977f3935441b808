package lanes

import (
	"math/bits"
	"unsafe"

	"quboscope/internal/sampler/random"
)

const portableWords = 4

var portableKernel = kernel{name: "portable", words: portableWords, widths: [...]routines{
	{sweep: sweepPortable[uint8]}, {sweep: sweepPortable[uint16]}, {sweep: sweepPortable[uint32]}, {sweep: sweepPortable[uint64]},
}}

type laneType interface {
	uint8 | uint16 | uint32 | uint64
}

func widthOf[L laneType]() uint { return 8 * uint(unsafe.Sizeof(L(0))) }

// sweepPortable defines what every kernel does.
func sweepPortable[L laneType](a *sweepArgs) {
	for k, r := range a.rows[:a.end-a.bit] {
		i := a.bit + k
		var flips uint64
		if a.forced {
			flips = a.masks[i]
		} else {
			window := a.variates[a.stream>>(64-random.TableBits):]
			flips = accepted[L](a.fields[i*portableWords:][:portableWords], r.bias, a.states[i], window, a.heat)
			a.stream = a.stream*random.StepFactor + 1
			if a.masks != nil {
				flips &= a.masks[i]
			}
		}
		if flips != 0 {
			spread[L](a, r, flips, a.states[i])
			a.states[i] ^= flips
		}
	}
	a.bit = a.end
}

// accepted returns the lanes in which Metropolis flips a bit.
func accepted[L laneType](vector []uint64, bias, state uint64, window []uint16, heat Heat) (flips uint64) {
	width := widthOf[L]()
	coarse, fine := heat.coarse&63, (16+heat.fine)&63
	for lane := portableWords*64/int(width) - 1; lane >= 0; lane-- {
		place := uint(lane) * width
		field := int64(uint64(L(vector[place/64]>>(place%64))) - bias)
		set := -int64(state >> (lane & 63) & 1)
		rise, allowed := field^set-set, int64(uint64(window[lane])*heat.scale>>fine)
		var flip uint64
		if rise>>coarse <= allowed {
			flip = 1
		}
		flips = flips<<1 | flip
	}
	return flips
}

// spread updates the fields of a bit's neighbours. No field leaves its lane, so one multiplication serves a word of lanes.
func spread[L laneType](a *sweepArgs, r row, flips, state uint64) {
	var steps [portableWords]uint64
	for ; flips != 0; flips &= flips - 1 {
		lane := uint(bits.TrailingZeros64(flips))
		place := lane * widthOf[L]()
		steps[place/64] += (1 - 2*(state>>(lane&63)&1)) << (place % 64)
	}
	fields, couplings := a.fields, a.couplings
	for link, target := range a.targets[r.start:r.end] {
		q := uint64(coupling[L](couplings, r.start+link))
		vector := (*[portableWords]uint64)(fields[target:])
		vector[0] += q * steps[0]
		vector[1] += q * steps[1]
		vector[2] += q * steps[2]
		vector[3] += q * steps[3]
	}
}

func coupling[L laneType](couplings []uint32, link int) int64 {
	if widthOf[L]() == 64 {
		return int64(couplings[2*link]) | int64(couplings[2*link+1])<<32
	}
	return int64(int32(couplings[link]) >> (32 - widthOf[L]()))
}
