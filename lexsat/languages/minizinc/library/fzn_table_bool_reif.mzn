include "lexsat_predicates.mzn";

predicate fzn_table_bool_reif(array[int] of var bool: x, array[int, int] of bool: t, var bool: b) =
  lexsat_table_reif([bool2int(v) | v in x], [bool2int(v) | v in t], b);
