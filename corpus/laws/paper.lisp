# The laws that the paper states: try `lisp704 compare` on them

# §3c
for all x, y: car[cons[x; y]] = x
for all x, y: cdr[cons[x; y]] = y
for all x where ¬atom[x]: cons[car[x]; cdr[x]] = x

# §3d: cdr[(m)] = NIL, with the list (m) built by cons.
for all m: cdr[cons[m; NIL]] = NIL

# §2e: the names of bound variables do not matter.
for all x, y: λ[[x; y]; cons[y; x]][x; y] = λ[[u; v]; cons[v; u]][x; y]
