% Pay 12 cents with as few coins as possible. Taking the largest coin first is not the best way.
var 0..7: ones;
var 0..3: fours;
var 0..2: fives;
constraint ones + 4*fours + 5*fives = 12;

var 0..12: coins;
constraint coins = ones + fours + fives;
solve minimize coins;
