include "lexsat_predicates.mzn";

predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t) =
  lexsat_table([bool2int(v) | v in x], [bool2int(v) | v in t]);
