% Orders go on slabs of a few sizes, with two colours on a slab at most. Waste is minimised.
include "bin_packing_load.mzn";
int: n = 12;
array[1..n] of int: weight = [7 * i mod 23 + 2 | i in 1..n];
array[1..n] of int: colour = [5 * i mod 8 + 1 | i in 1..n];
array[0..44] of int: waste = array1d(0..44, [min(s in {0, 17, 44} where s >= l)(s - l) | l in 0..44]);
array[1..n] of var 1..n: slab;
array[1..n] of var 0..44: load;
constraint bin_packing_load(load, slab, weight);
constraint forall(s in 1..n)(sum(c in 1..8)(exists(o in 1..n where colour[o] = c)(slab[o] = s)) <= 2);
solve :: int_search([slab[o] | o in sort_by(1..n, [-w | w in weight])], input_order, indomain_min)
  minimize sum(l in load)(waste[l]);
