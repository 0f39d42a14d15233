% A 2-(15,3,1) design, searched row by row, ones first.
int: points = 15; int: size = 3; int: lambda = 1;
int: degree = lambda * (points - 1) div (size - 1); int: blocks = points * degree div size;
array[1..points, 1..blocks] of var 0..1: has;
constraint forall(p in 1..points)(sum(has[p, ..]) = degree);
constraint forall(b in 1..blocks)(sum(has[.., b]) = size);
constraint forall(p, q in 1..points where p < q)(sum(b in 1..blocks)(has[p, b] * has[q, b]) = lambda);
solve :: int_search(array1d(has), input_order, indomain_max) satisfy;
