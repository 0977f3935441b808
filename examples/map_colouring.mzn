% Give five countries one of three colours each, so that neighbours differ.
var 1..3: belgium;
var 1..3: france;
var 1..3: germany;
var 1..3: netherlands;
var 1..3: switzerland;

constraint belgium != france;
constraint belgium != germany;
constraint belgium != netherlands;
constraint france != germany;
constraint france != switzerland;
constraint germany != netherlands;
constraint germany != switzerland;

solve satisfy;
