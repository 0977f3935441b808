% Taken whole, a power is a function of one variable and needs no chain of products.
predicate int_pow_fixed(var int: x, int: y, var int: z);
