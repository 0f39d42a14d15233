include "lexsat_predicates.mzn";

predicate fzn_lex_lesseq_int_reif(array[int] of var int: x, array[int] of var int: y, var bool: b) =
  lexsat_lex_lesseq_reif(x, y, b);
