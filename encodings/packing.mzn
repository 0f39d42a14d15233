% Do these parcels fit into eleven vans? They do not, and a search that tells the vans apart has to
% find that out in 11! ways.
array[int] of int: weight = [310, 315, 320, 325, 330, 335, 340, 345, 350, 355, 360, 365, 90, 90, 90];
int: capacity = 600;
set of int: Van = 1..11;

array[index_set(weight)] of var Van: van;
constraint forall(v in Van)(sum(p in index_set(weight) where van[p] = v)(weight[p]) <= capacity);
solve satisfy;
