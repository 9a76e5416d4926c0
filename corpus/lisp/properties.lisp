# Association lists and shared structure in the 704 (paper §4)
#
# `lisp704 memory --symbol FIDO` lists the association list, and `lisp704 draw` shows the sharing.

put[FIDO; KIND; DOG] = DOG
get[FIDO; KIND] = DOG
get[FIDO; OWNER] = NIL

# eq compares locations, so it tells a shared expression from an equal one.
twice[x] = cons[x; x]
is_shared[x] = eq[car[x]; cdr[x]]

is_shared[twice[(M · N)]] = T
is_shared[((M · N) · (M · N))] = F
twice[(M · N)] = ((M · N) · (M · N))
