% Fence three sides of a garden, against a wall, with 8 metres of fence. Make it as large as possible.
var 1..3: depth;
var 1..6: width;
var 1..18: area;

constraint 2*depth + width <= 8;
constraint area = depth * width;

solve maximize area;
