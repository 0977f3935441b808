% Pay 14 cents with as few coins as possible. Taking the largest coin first is not the best way.
var 0..4: ones;
var 0..2: sevens;
var 0..1: tens;
constraint ones + 7*sevens + 10*tens = 14;

var 0..7: coins;
constraint coins = ones + sevens + tens;
solve minimize coins;
