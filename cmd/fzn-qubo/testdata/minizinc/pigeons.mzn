include "all_different.mzn";

array [1..3] of var 1..2: hole;
constraint all_different(hole);
