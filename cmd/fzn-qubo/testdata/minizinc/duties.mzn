include "inverse.mzn";

enum Person;
enum Duty;
array [Person, Duty] of int: minutes;

array [Person] of var Duty: duty;
array [Duty] of var Person: person;
constraint inverse(duty, person);

var int: total = sum (p in Person) (minutes[p, duty[p]]);
solve minimize total;

output [join(", ", ["\(p) \(duty[p])" | p in Person]), ": \(total) minutes\n"];
