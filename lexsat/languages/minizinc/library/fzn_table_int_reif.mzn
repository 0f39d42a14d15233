include "lexsat_predicates.mzn";

predicate fzn_table_int_reif(array[int] of var int: x, array[int, int] of int: t, var bool: b) =
  lexsat_table_reif(x, array1d(t), b);
