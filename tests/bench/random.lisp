# A congruential generator, whose products need 62 bits, and lists of what it gives.
next[x] = rem[x · 1103515245 + 12345; 2147483648]
draw[n; x] = [n = 0 → NIL; T → cons[x; draw[n − 1; next[x]]]]
sum[l; s] = [null[l] → s; T → sum[cdr[l]; s + car[l]]]
again[n; s] = [n = 0 → s; T → again[n − 1; sum[draw[1000; n]; s]]]
again[15000; 0]
