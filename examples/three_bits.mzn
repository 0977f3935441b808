% Take exactly one of three ways to work, the quickest.
var 0..1: walk; % 4 minutes
var 0..1: bike; % 2 minutes
var 0..1: bus;  % 3 minutes

constraint walk + bike + bus = 1;

var 0..9: minutes;
constraint minutes = 4*walk + 2*bike + 3*bus;
solve minimize minutes;
