% Share 17 sweets equally among 3 to 7 children, leaving as many as possible for the teacher.
var 3..7: children;
var 0..5: each;
var 0..6: left_over;

constraint each = 17 div children;
constraint left_over = 17 mod children;

solve maximize left_over;
