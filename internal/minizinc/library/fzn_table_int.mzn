% The rows travel one after another, since MiniZinc 2.10 passes on no array of two dimensions.
predicate fzn_table_int(array [int] of var int: xs, array [int] of int: rows);

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) =
  if length(xs) = 0 then
    index_set_1of2(tuples) != {}
  else
    fzn_table_int(array1d(xs), array1d(tuples))
  endif;
