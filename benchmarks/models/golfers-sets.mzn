% Twelve golfers cannot play in threes for five weeks without two meeting twice.
include "partition_set.mzn";
int: weeks = 5; int: groups = 4; int: size = 3;
set of int: Golfer = 1..groups * size;
array[1..weeks, 1..groups] of var set of Golfer: group;
constraint forall(g in group)(card(g) = size);
constraint forall(w in 1..weeks)(partition_set(group[w, ..], Golfer));
constraint forall(v, w in 1..weeks where v < w, g, h in 1..groups)(
  card(group[v, g] intersect group[w, h]) <= 1);
solve :: set_search(array1d(group), input_order, indomain_min) satisfy;
