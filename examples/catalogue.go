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
	{
		ID: "coins", Title: "Making change", Optimum: new(int64(3)),
		Notice: "The ones follow from the other coins, so they take no bits. Change the encoding of the rest, and watch the matrix change shape.",
	},
	{
		ID: "guards", Title: "Guards at crossings", Optimum: new(int64(5)),
		Notice: "A clause of two needs no slack: its penalty falls on the one forbidden pair, no guard at either end.",
	},
	{
		ID: "sweets", Title: "Sharing sweets", Optimum: new(int64(5)),
		Notice: "Division is the paper’s longest rule, and one that needs correcting. Step into it under the paper profile.",
	},
	{
		ID: "factors", Title: "Factoring 143",
		Notice: "Run a multiplication backwards. Narrowing the domains does most of the work here; the paper profile multiplies bit by bit.",
	},
	{
		ID: "chores", Title: "Dividing the chores", Optimum: new(int64(13)),
		Notice: "An assignment: the costs lie on the diagonal, and the penalties ask for one bit in each row and each column.",
	},
	{
		ID: "one_oven", Title: "One oven, three dishes", Optimum: new(int64(10)),
		Notice: "“This before that, or that before this” arrives as reified constraints, whose truth is a variable.",
	},
	{
		ID: "round_trip", Title: "A round trip", Optimum: new(int64(21)),
		Notice: "The distances are couplers between neighbouring stops. With weights that are too low, the tour skips towns.",
	},
	{
		ID: "two_two_four", Title: "TWO + TWO = FOUR",
		Notice: "One equation with coefficients from 1 to 1,000. Look at the matrix on the logarithmic scale.",
	},
	{
		ID: "sudoku", Title: "Sudoku",
		Notice: "Only the digits that are still possible get a bit. Switch to the paper profile to see what that saves.",
	},
}
