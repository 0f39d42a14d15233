include "lexsat_predicates.mzn";

predicate fzn_alldifferent_except(array[int] of var int: x, set of int: S) =
  lexsat_all_different_except(x, [v | v in S]);
