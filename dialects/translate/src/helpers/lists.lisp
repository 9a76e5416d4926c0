# The memo's combine, which is undefined onto an atom.
cons_onto_list[x; y] = [null[y] ∨ ¬atom[y] → combine[x; data[y]]]
# Whether x is an expression of the memo's, which has no dotted pairs.
is_undotted[x] = atom[x] ∨ is_undotted[car[x]] ∧ ¬symbol[cdr[x]] ∧ is_undotted[cdr[x]]
# Whether x is an expression of Binary LISP's.
is_binary[x] = symbol[x] ∨ is_binary[car[x]] ∧ is_binary[car[cdr[x]]] ∧ null[cdr[cdr[x]]]
# A value, where a delayed argument is expected.
ready[x] = λ[[]; x]
# Evaluates a statement even if its value is not used.
has_value[x] = null[x] ∨ T
