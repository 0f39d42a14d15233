include "lexsat_predicates.mzn";

predicate fzn_alldifferent_except_reif(array[int] of var int: x, set of int: S, var bool: b) =
  lexsat_all_different_except_reif(x, [v | v in S], b);
