include "all_different.mzn";

int: marks;
int: longest;

array [1..marks] of var 0..longest: mark;
constraint mark[1] = 0 /\ forall (i in 2..marks) (mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..marks where i < j]);
solve minimize mark[marks];

output ["ruler \(mark)\n"];
