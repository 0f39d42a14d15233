include "lexsat_predicates.mzn";

predicate fzn_circuit(array[int] of var int: x) =
  lexsat_circuit(x, lexsat_first(x));
