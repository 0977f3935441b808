% Fill the grid so that each row, each column and each box holds 1 to 9. A 0 marks an empty cell.
include "all_different.mzn";

array [1..9, 1..9] of int: given =
  [| 0, 0, 0, 0, 0, 0, 0, 1, 9
   | 0, 0, 0, 3, 2, 0, 5, 0, 0
   | 5, 7, 0, 0, 0, 9, 2, 0, 6
   | 0, 2, 7, 0, 0, 0, 0, 0, 0
   | 6, 4, 0, 2, 8, 0, 0, 0, 0
   | 0, 0, 1, 0, 6, 3, 0, 0, 7
   | 7, 0, 0, 8, 0, 5, 0, 0, 4
   | 1, 0, 0, 0, 0, 0, 7, 0, 2
   | 0, 9, 0, 0, 7, 2, 0, 0, 0 |];
array [1..9, 1..9] of var 1..9: cell;

constraint forall (r, c in 1..9 where given[r, c] > 0) (cell[r, c] = given[r, c]);
constraint forall (r in 1..9) (all_different(cell[r, ..]));
constraint forall (c in 1..9) (all_different(cell[.., c]));
constraint forall (r, c in {0, 3, 6}) (all_different(cell[r + 1..r + 3, c + 1..c + 3]));

solve satisfy;
