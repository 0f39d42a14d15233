include "lexsat_predicates.mzn";

predicate fzn_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y) =
  lexsat_lex_less([bool2int(v) | v in x], [bool2int(v) | v in y]);
