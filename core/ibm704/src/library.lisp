# The built-in functions that need no routine in runtime.sap. The first three take any number of arguments, as a list.
list[l] = l
plus[l] = label[sum; λ[[s; l]; [null[l] → s; T → sum[s + car[l]; cdr[l]]]]][0; l]
times[l] = label[product; λ[[p; l]; [null[l] → p; T → product[p · car[l]; cdr[l]]]]][1; l]
minus[x] = 0 − x
abs[x] = [x < 0 → 0 − x; T → x]
lessp[x; y] = x < y
greaterp[x; y] = x > y
numberp[x] = numberp[x]
compile[names] = names
