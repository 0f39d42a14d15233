include "lexsat_predicates.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  lexsat_inverse(f, lexsat_first(f), g, lexsat_first(g));
