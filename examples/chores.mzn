% Give each of four people a different chore, so that the work takes the fewest minutes in all.
include "all_different.mzn";

array [1..4, 1..4] of int: takes =
  [| 9, 2, 7, 8
   | 6, 4, 3, 7
   | 5, 8, 1, 8
   | 7, 6, 9, 4 |];
array [1..4] of var 1..4: chore;
constraint all_different(chore);

var 0..36: minutes;
constraint minutes = sum (person in 1..4) (takes[person, chore[person]]);
solve minimize minutes;
