array [1..6] of int: merit = [5, 7, 6, 8, 6, 1];

var set of 1..6: committee;
constraint card(committee) = 3;
constraint forall (i in 1..5) (i in committee -> not (i + 1 in committee));

var int: score = sum (i in committee) (merit[i]);
solve maximize score;

output ["\(committee) score \(score)\n"];
