is_symbol[x] = atom[x] ∧ ¬null[x]
