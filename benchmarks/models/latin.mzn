% A Latin square: easy as it is.
include "all_different.mzn";
int: n = 15;
array[0..n - 1, 0..n - 1] of var 0..n - 1: square;
constraint forall(i in 0..n - 1)(all_different(square[i, ..]) /\ all_different(square[.., i]));
solve satisfy;
