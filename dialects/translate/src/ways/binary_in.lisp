second[x] = car[rest[x]]
# Binary LISP's combine makes a list of two elements.
two[x; y] = combine[x; combine[y; NIL]]
