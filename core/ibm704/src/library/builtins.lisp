# The built-in functions of lisp that have no routine of their own in the run-time. The first three take any number of arguments, as a list.
list[l] = l
plus[l] = [null[l] → 0; T → sum[car[l]; cdr[l]]]
times[l] = [null[l] → 1; T → product[car[l]; cdr[l]]]
sum[s; l] = [null[l] → s + 0; T → sum[s + car[l]; cdr[l]]]
product[p; l] = [null[l] → p · 1; T → product[p · car[l]; cdr[l]]]
minus[x] = 0 − x
abs[x] = [x < 0 → 0 − x; T → x]
lessp[x; y] = x < y
greaterp[x; y] = x > y
numberp[x] = numberp[x]
functionp[x] = is_closure[x] ∨ begins[x; LAMBDA] ∨ begins[x; LABEL]

# A power is a float unless both numbers are integers and the exponent is not negative.
expt[x; y] =
  [y < 0 → 1.0 / expt[x · 1.0; 0 − y];
   ¬is_float[y] → power[x + 0; y];
   T → power[x · 1.0; y − rem[y; 1]] · fractional_power[x; rem[y; 1]]]
power[x; n] = [n = 0 → [is_float[x] → 1.0; T → 1]; n = 1 → x; rem[n; 2] = 0 → power[x · x; n / 2]; T → x · power[x; n − 1]]
# Each binary digit of the fraction f stands for one more square root.
fractional_power[x; f] =
  [f = 0 ∨ x = 1 → 1.0;
   x < 0 → no_root[];
   x = 0 → 0.0;
   f < 0.5 → fractional_power[root[x]; f + f];
   T → λ[[r]; r · fractional_power[r; f + f − 1]][root[x]]]
root[x] = newton[x; 0.5 · x + 0.5]
newton[x; r] = λ[[s]; [s < r → newton[x; s]; T → r]][0.5 · r + 0.5 · [x / r]]

trace[names] = for_each[symbols[names]; λ[[s]; start_tracing[s]]]
untrace[names] = for_each[symbols[names]; λ[[s]; stop_tracing[s]]]
# Every function that has a name has been compiled already.
compile[names] = second[for_each[symbols[names]; λ[[s]; is_closure[value_of[s]] ∨ no_function[value_of[s]]]]; names]
symbols[l] = [is_list[l] → second[for_each[l; λ[[s]; get[s; NIL]]]; l]; T → no_list[l]]
for_each[l; f] = [null[l] → NIL; T → second[call_on[f; list[car[l]]]; for_each[cdr[l]; f]]]

second[x; y] = y
is_list[x] = null[x] ∨ is_pair[x] ∧ is_list[cdr[x]]
is_pair[x] = ¬atom[x] ∧ ¬is_closure[x]
is[x; s] = atom[x] ∧ eq[x; s]
begins[x; s] = is_pair[x] ∧ is[car[x]; s]
