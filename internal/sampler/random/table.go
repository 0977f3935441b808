package random

import "sync"

// The shape of the table of exponentials.
const (
	TableBits = 16      // it has 2^TableBits places to start from
	TableUnit = 1 << 12 // the entry that stands for 1
	Window    = 64      // this many entries can be read from any start

	tableSize = 1 << TableBits
)

// Table holds each quantile of the exponential distribution once, shuffled, and then its first entries again.
// One random start thus gives [Window] variates for the price of a load, and any chance is right to within 2^−17.
type Table [tableSize + Window]uint16

// Exponentials returns the one table, which must not be changed.
func Exponentials() *Table { return exponentials() }

var exponentials = sync.OnceValue(func() *Table {
	table, source := new(Table), New(0)
	quantile := Log(2 * tableSize) // −ln((k + ½) / size) at k = 0
	for k := range tableSize {
		other := source.Below(k + 1)
		table[k] = table[other]
		table[other] = uint16(float64(quantile*TableUnit) + 0.5)
		quantile -= logStep(float64(k + 1))
	}
	copy(table[tableSize:], table[:])
	return table
})

// logStep returns ln((k + ½) / (k − ½)). From 256 on, the first term of its series is good to 10^−8.
func logStep(k float64) float64 {
	if k < 256 {
		return Log((k + 0.5) / (k - 0.5))
	}
	return 1 / k
}

// StepFactor is the multiplier of the congruential generator, x·StepFactor + 1, with which the kernels choose their windows.
const StepFactor = 0xD1342543DE82EF95
