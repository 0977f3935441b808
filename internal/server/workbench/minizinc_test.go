package workbench_test

import (
	"testing"

	"quboscope/internal/browsertest"
	"quboscope/internal/server/servertest"
)

const assignment = `include "globals.mzn";
int: n;
array[1..n, 0..n-1] of int: cost;
array[1..n, 0..n-1] of var 0..1: takes;
constraint forall(i in 1..n)(sum(takes[i, ..]) = 1);
constraint forall(j in 0..n-1)(sum(takes[.., j]) = 1);
solve minimize sum(i in 1..n, j in 0..n-1)(cost[i, j] * takes[i, j]);
output ["only this"];
`

// The cheapest assignment costs 1 + 2 + 3.
const assignmentData = "n = 3;\ncost = array2d(1..3, 0..2, [9, 1, 8, 2, 7, 9, 8, 9, 3]);\n"

// MiniZinc renames each of these.
const shapes = `var 1..3: 'my var';
array[0..1] of var bool: flags;
array[0..1, 2..3] of var 0..3: given = array2d(0..1, 2..3, [1, _, _, 2]);
var tuple(1..2, bool): pair;
array[1..2] of var record(1..2: start, bool: late): jobs;
var opt 1..2: maybe;
output [show(given)];
`

const compilerLoaded = `performance.getEntriesByType("resource").some(({name}) => name.includes("minizinc"))`

func TestMiniZincWithDataReachesACheckedSolution(t *testing.T) {
	p := browsertest.Open(t, servertest.Start(t).URL)
	p.Settled()
	if browsertest.Eval[bool](p, compilerLoaded) {
		t.Error("the compiler was fetched before it was needed")
	}

	p.Paste(assignment)
	p.WaitText("#editor-status[data-tone=bad]", "Line 2")
	p.WaitText(".cm-lintRange-error", "n")
	p.Click("[data-action=cure]")
	p.WaitFor("#file-data[aria-selected=true]")
	p.Paste("n = 3;\ncost = = 4;")
	p.WaitText("#editor-status[data-tone=bad]", "syntax error")
	p.WaitFor(".cm-line:nth-child(2) .cm-lintRange-error")
	p.Paste(assignmentData)
	p.Settled()
	p.WaitText("#step-head", "takes[1,0], takes[1,1], takes[1,2]")
	p.Click("#file-source")
	p.WaitText(".cm-content", "output_array([1..3,0..2])")

	p.Click("[data-action=anneal-now]")
	p.WaitText("#anneal-samples .sample:first-child .badge.ok", "")
	p.Wait(`document.querySelector("#anneal-samples .sample-objective").textContent === "6"`)
	p.WaitText("#anneal-samples .sample table", "010")

	// A model that would compile for hours is stopped, and the next one compiles.
	short, _ := share(p)
	p.Upload("#file-input", "endless.mzn", []byte("var 0..1: x;\nconstraint forall(i, j in 1..999999 where i < 0 /\\ j < 0 \\/ i * j < 0)(x = 1);\n"))
	p.WaitText("#editor-status", "Compiling")
	p.Run("new Promise(done => setTimeout(done, 1000))") // past the pause for typing, so that the worker has begun
	p.Click("[data-action=cure]")
	p.WaitText("#editor-status", "was stopped")
	p.Paste(shapes)
	p.Settled()
	p.Show("encodings")
	for _, name := range []string{"my_var", "flags[0]", "given[0,3]", "pair_2", "jobs_2_start", "maybe"} {
		p.WaitText("#encoding-table", name)
	}
	p.Show("steps")

	p.Visit(short)
	p.Settled()
	p.Click("#file-model")
	p.WaitText(".cm-content", "only this")
	p.Click("#file-data")
	p.WaitText(".cm-content", "array2d")
	if browsertest.Eval[bool](p, compilerLoaded) {
		t.Error("a link that holds its FlatZinc needed the compiler")
	}
}
