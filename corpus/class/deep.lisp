# A submission that reverses the elements too, and misspells last

reverse[x] = onto[x; NIL]
onto[x; done] = [atom[x] → done; T → onto[cdr[x]; cons[turn[car[x]]; done]]]
turn[x] = [atom[x] → x; T → reverse[x]]
lsat[x] = car[reverse[x]]

reverse[(A, B)] = (B, A)
