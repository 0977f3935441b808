package lanes

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"quboscope/internal/sampler/random"
)

const portableWords = 4

var portableKernel = kernel{name: "portable", words: portableWords, sweeps: [...]func(*sweepArgs){
	sweepPortable[uint8], sweepPortable[uint16], sweepPortable[uint32], sweepPortable[uint64],
}}

type laneType interface {
	uint8 | uint16 | uint32 | uint64
}

func widthOf[L laneType]() uint { return 8 * uint(unsafe.Sizeof(L(0))) }

// sweepPortable defines what every kernel does.
func sweepPortable[L laneType](a *sweepArgs) {
	for i, r := range a.rows {
		var flips uint64
		if a.forced != nil {
			flips = a.forced[i]
		} else {
			window := a.variates[a.stream>>(64-random.TableBits):]
			flips = accepted[L](a.fields[i*portableWords:][:portableWords], r.bias, a.states[i], window, a.heat)
			a.stream = a.stream*random.StepFactor + 1
		}
		if flips != 0 {
			spread[L](a, r, flips, a.states[i])
			a.states[i] ^= flips
		}
	}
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

func coupling[L laneType](couplings []byte, link int) int64 {
	switch unsafe.Sizeof(L(0)) {
	case 1:
		return int64(int8(couplings[link]))
	case 2:
		return int64(int16(binary.LittleEndian.Uint16(couplings[2*link:])))
	case 4:
		return int64(int32(binary.LittleEndian.Uint32(couplings[4*link:])))
	}
	return int64(binary.LittleEndian.Uint64(couplings[8*link:]))
}
