include "lexsat_predicates.mzn";

predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
  lexsat_table(x, array1d(t));
