include "lexsat_predicates.mzn";

predicate fzn_lex_lesseq_bool_reif(array[int] of var bool: x, array[int] of var bool: y, var bool: b) =
  lexsat_lex_lesseq_reif([bool2int(v) | v in x], [bool2int(v) | v in y], b);
