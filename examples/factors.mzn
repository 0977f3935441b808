% Find the two factors of 143.
var 2..15: smaller;
var 2..15: larger;

constraint smaller * larger = 143;
constraint smaller <= larger;

solve satisfy;
