is_symbol[x] = atom[x] ∧ ¬null[x]
# A variable that a λ shares with an assignment is kept in a cell: one λ that
# gives it, and one that assigns it.
new_cell[v] = cons[λ[[]; v]; λ[[x]; v := x]]
contents[cell] = car[cell][]
set_cell[cell; x] = cdr[cell][x]
