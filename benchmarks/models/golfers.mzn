% Twenty golfers play in fours for four weeks, and no two meet twice.
int: weeks = 4; int: groups = 5; int: size = 4;
set of int: Golfer = 1..groups * size;
array[1..weeks, Golfer] of var 1..groups: group;
constraint forall(w in 1..weeks, g in 1..groups)(sum(p in Golfer)(group[w, p] = g) = size);
constraint forall(p, q in Golfer where p < q)(sum(w in 1..weeks)(group[w, p] = group[w, q]) <= 1);
solve satisfy;
