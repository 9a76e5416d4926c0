# The memo's combine, which is undefined onto an atom.
cons_onto_list[x; y] = [null[y] ∨ ¬atom[y] → combine[x; data[y]]]
# Whether x is an expression of the memo's, which has no dotted pairs.
is_undotted[x] = atom[x] ∨ is_undotted[car[x]] ∧ ¬symbol[cdr[x]] ∧ is_undotted[cdr[x]]
