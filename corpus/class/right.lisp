# A submission that is right

reverse[x] = onto[x; NIL]
onto[x; done] = [null[x] → done; T → onto[cdr[x]; cons[car[x]; done]]]
last[x] = car[reverse[x]]

last[(A, B)] = B
