% Three dishes share one oven. Choose when each goes in, so that the guests wait as little as possible.
array [1..3] of int: hours = [3, 1, 2];
array [1..3] of var 0..5: start;

constraint forall (i, j in 1..3 where i < j) (
  start[i] + hours[i] <= start[j] \/ start[j] + hours[j] <= start[i]
);

var 6..21: waiting;
constraint waiting = sum (dish in 1..3) (start[dish] + hours[dish]);
solve minimize waiting;
