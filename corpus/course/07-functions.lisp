# 7. Functions as arguments (paper §3g)
#
# `λ[[y]; cons[y; y]]` is a function with no name, and it can be given to another function.
#
# Define `maplist[x; f]`, the list of the values of f for x, for `cdr[x]`, and so on for each
# tail of x that is not NIL. Note that f gets the tail, and not its first element.
# Then use it to define `tag[t; x]`, which pairs t with each element of the list x.

#: require maplist, tag

maplist[x; f] = [null[x] → NIL; T → cons[f[x]; maplist[cdr[x]; f]]]
tag[t; x] = maplist[x; λ[[y]; cons[t; car[y]]]]

maplist[(A, B, C); λ[[y]; y]] = ((A, B, C), (B, C), (C))
maplist[(A, B, C); car] = (A, B, C)
maplist[NIL; car] = NIL
tag[N; (A, (B))] = ((N · A), (N, B))
