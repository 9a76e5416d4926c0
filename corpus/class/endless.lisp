# A submission whose last never gets nearer to the end

reverse[x] = prog[[done];
  NEXT: [null[x] → return[done]];
        done := cons[car[x]; done];
        x := cdr[x];
        go[NEXT]]
last[x] = [null[cdr[x]] → car[x]; T → last[x]]

last[(A)] = A
