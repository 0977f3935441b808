include "fzn_count_eq.mzn";

% MiniZinc rewrites a comparison with its own count() into count_leq and the like, whose bodies thus cannot use it.
function var int: quboscope_count(array [int] of var int: xs, var int: value) :: promise_total =
  let {
    var 0..length(xs): occurrences;
    constraint fzn_count_eq(xs, value, occurrences);
  } in occurrences;
