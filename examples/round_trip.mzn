% Visit six towns and come home by the shortest way.
include "all_different.mzn";

int: n = 6;
array [1..n, 1..n] of int: distance =
  [| 0, 7, 3, 9, 4, 6
   | 7, 0, 5, 3, 8, 4
   | 3, 5, 0, 7, 6, 2
   | 9, 3, 7, 0, 5, 8
   | 4, 8, 6, 5, 0, 9
   | 6, 4, 2, 8, 9, 0 |];
array [1..n] of var 1..n: town;

constraint town[1] = 1;
constraint all_different(town);

var 0..54: way;
constraint way = sum (k in 1..n) (distance[town[k], town[k mod n + 1]]);
solve minimize way;
