include "count.mzn";
include "global_cardinality.mzn";
include "table.mzn";

% Two nurses on days 0 to 3. The shifts are 1 for day, 2 for night and 3 for rest.
array [1..2, 0..3] of var 1..3: shift;
array [1..2, 1..3] of int: wage = [| 2, 3, 0 | 3, 5, 0 |];

constraint forall (n in 1..2, d in 0..2) (table([shift[n, d], shift[n, d + 1]], [| 1, 1 | 1, 2 | 2, 3 | 3, 1 | 3, 3 |]));
constraint global_cardinality(array1d(shift), [1, 2], [3, 2], [4, 3]);
constraint forall (n in 1..2) (count(d in 0..3) (shift[n, d] = 3) >= 1);

var int: cost = sum (n in 1..2, d in 0..3) (wage[n, shift[n, d]]);
solve minimize cost;

output [show2d(shift), "cost \(cost)\n"];
