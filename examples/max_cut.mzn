% Split the ten corners of the Petersen graph into two sides, cutting as many edges as possible.
array [1..15, 1..2] of int: edge =
  [| 1, 2 | 2, 3 | 3, 4  | 4, 5  | 5, 1
   | 1, 6 | 2, 7 | 3, 8  | 4, 9  | 5, 10
   | 6, 8 | 7, 9 | 8, 10 | 9, 6  | 10, 7 |];
array [1..10] of var bool: side;

var 0..15: cut;
constraint cut = sum (e in 1..15) (side[edge[e, 1]] != side[edge[e, 2]]);
solve maximize cut;
