% Put a queen in each column of a board, so that no two attack each other.
int: n = 5;
array [1..n] of var 1..n: row;

constraint forall (i, j in 1..n where i < j) (
  row[i] != row[j] /\ row[i] + i != row[j] + j /\ row[i] - i != row[j] - j
);

solve satisfy;
