package examples

const defaultID = "picnic"

var catalogue = []Example{
	{
		ID: "three_bits", Title: "Three bits", Starter: true, Optimum: new(int64(2)),
		Notice: "One equation becomes one square. The matrix is small enough to check by hand.",
	},
	{
		ID: "picnic", Title: "A picnic basket", Starter: true, Optimum: new(int64(11)),
		Notice: "The limit of 6 kg needs slack bits for the room left over. Lower its weight, and the annealer packs too much.",
	},
	{
		ID: "garden", Title: "The largest garden", Starter: true, Optimum: new(int64(8)),
		Notice: "A product of two integers. Compare what it costs in the two profiles.",
	},
	{
		ID: "max_cut", Title: "Maximum cut", Starter: true, Optimum: new(int64(12)),
		Notice: "This problem is a QUBO by nature: a bit for each corner, a cell for each edge, and no penalty at all.",
	},
	{
		ID: "map_colouring", Title: "Colouring a map", Starter: true,
		Notice: "Each country is a block of one-hot bits. Each border is a short diagonal between two blocks.",
	},
	{
		ID: "queens", Title: "Five queens", Starter: true,
		Notice: "One bit for each square of the board. Every cell off the blocks is a pair of squares that attack each other.",
	},
}
