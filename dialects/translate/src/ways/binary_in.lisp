second[x] = car[rest[x]]
# Binary LISP's combine makes a list of two elements.
two[x; y] = combine[x; combine[y; NIL]]
# Whether x is an expression of Binary LISP's.
is_binary[x] = symbol[x] ∨ is_binary[car[x]] ∧ is_binary[car[cdr[x]]] ∧ null[cdr[cdr[x]]]
