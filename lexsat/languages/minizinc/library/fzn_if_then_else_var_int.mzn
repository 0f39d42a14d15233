include "lexsat_predicates.mzn";

predicate fzn_if_then_else_var_int(array[int] of var bool: c, array[int] of var int: x, var int: y) =
  lexsat_first_case(c, x, y);
