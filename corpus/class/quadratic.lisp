# A submission that is right, but slow

reverse[x] = [null[x] → NIL; T → append[reverse[cdr[x]]; cons[car[x]; NIL]]]
last[x] = [null[cdr[x]] → car[x]; T → last[cdr[x]]]

reverse[(A, B)] = (B, A)
