include "lexsat_predicates.mzn";

predicate fzn_inverse_reif(array[int] of var int: f, array[int] of var int: g, var bool: b) =
  lexsat_inverse_reif(f, lexsat_first(f), g, lexsat_first(g), b);
