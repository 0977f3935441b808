% Post as few guards as possible at eight crossings, so that each street has a guard at one of its ends.
array [1..11, 1..2] of int: street =
  [| 1, 2 | 1, 3 | 2, 3 | 2, 4 | 3, 5 | 4, 5 | 4, 6 | 5, 7 | 6, 7 | 6, 8 | 7, 8 |];
array [1..8] of var bool: guard;

constraint forall (s in 1..11) (guard[street[s, 1]] \/ guard[street[s, 2]]);

var 0..8: guards;
constraint guards = sum (guard);
solve minimize guards;
