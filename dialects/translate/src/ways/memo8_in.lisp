# The memo's atom: its null expression is none.
is_symbol[x] = atom[x] ∧ ¬null[x]
# The memo's combine, which is undefined onto an atom.
cons_onto_list[x; y] = [null[y] ∨ ¬atom[y] → combine[x; y]]
