package lanes

import (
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
			flips = accepted[L]((*[portableWords]uint64)(a.fields[i*portableWords:]), r.bias, a.states[i], window, a.heat)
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
func accepted[L laneType](vector *[portableWords]uint64, bias, state uint64, window []uint16, heat Heat) (flips uint64) {
	width := widthOf[L]()
	perWord := 64 / int(width)
	window = window[:portableWords*perWord]
	coarse, fine, scale := heat.coarse&63, (16+heat.fine)&63, heat.scale
	for k, variate := range window {
		field := int64(uint64(L(vector[k/perWord%portableWords]>>(uint(k)*width%64))) - bias)
		set := -int64(state & 1)
		rise, allowed := field^set-set, int64(uint64(variate)*scale>>fine)
		var flip uint64
		if rise>>coarse <= allowed {
			flip = 1 << 63
		}
		flips, state = flips>>1|flip, state>>1
	}
	return flips >> (64 - len(window))
}

// spread updates the fields of a bit's neighbours. No field leaves its lane, so one multiplication serves a word of lanes.
func spread[L laneType](a *sweepArgs, r row, flips, state uint64) {
	perWord := 64 / widthOf[L]()
	setting, clearing := flips&^state, flips&state
	step := func(word uint) uint64 { return widen[L](setting>>(word*perWord)) - widen[L](clearing>>(word*perWord)) }
	s0, s1, s2, s3 := step(0), step(1), step(2), step(3)
	fields, couplings := a.fields, a.couplings
	for link, target := range a.targets[r.start:r.end] {
		q := uint64(coupling[L](couplings, r.start+link))
		vector := (*[portableWords]uint64)(fields[target : int(target)+portableWords : int(target)+portableWords])
		vector[0] += q * s0
		vector[1] += q * s1
		vector[2] += q * s2
		vector[3] += q * s3
	}
}

// widen moves the lowest bits of a mask to the lowest bits of a word's lanes.
func widen[L laneType](mask uint64) uint64 {
	switch widthOf[L]() {
	case 8:
		return (mask&0x7F*0x0002_0408_1020_4081 | mask<<49&(1<<56)) & 0x0101_0101_0101_0101
	case 16:
		return mask & 0xF * 0x0000_2000_4000_8001 & 0x0001_0001_0001_0001
	case 32:
		return mask&1 | mask&2<<31
	}
	return mask & 1
}

func coupling[L laneType](couplings []uint32, link int) int64 {
	if widthOf[L]() == 64 {
		return int64(couplings[2*link]) | int64(couplings[2*link+1])<<32
	}
	return int64(int32(couplings[link]) >> (32 - widthOf[L]()))
}
