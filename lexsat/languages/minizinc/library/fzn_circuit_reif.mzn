include "lexsat_predicates.mzn";

predicate fzn_circuit_reif(array[int] of var int: x, var bool: b) =
  lexsat_circuit_reif(x, lexsat_first(x), b);
