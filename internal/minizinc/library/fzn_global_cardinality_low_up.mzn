include "fzn_global_cardinality.mzn";

% Each pair of bounds becomes the domain of a count.
predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
) =
  let {
    array [index_set(cover)] of var 0..length(xs): occurrences;
    constraint forall (i in index_set(cover)) (occurrences[i] in lower_bound[i]..upper_bound[i]);
  } in fzn_global_cardinality(xs, cover, occurrences);
