# The universal function of the 1960 paper, §3f, with closures and with the program's definitions.
eval[e; a] = [are_pairs[a] → evaluate[e; a]]
evaluate[e; a] =
  [atom[e] → [is_number[e] ∨ is_special[e; (T, F, NIL); a] → e; T → look_up[e; a]];
   is_closure[e] → e;
   is_list[e] →
     [¬atom[car[e]] → apply_on[evaluate[car[e]; a]; evlis[cdr[e]; a]; a];
      eq[car[e]; QUOTE] → [null[cddr[e]] → cadr[e]];
      eq[car[e]; COND] → evcon[cdr[e]; a];
      eq[car[e]; LAMBDA] → [is_lambda[e] → variadic[λ[[args]; evlam[e; args; a]]]];
      eq[car[e]; LABEL] → [is_variable[cadr[e]] ∧ null[cdddr[e]] → evaluate[caddr[e]; cons[list[cadr[e]; e; LABEL]; a]]];
      is_special[car[e]; (AND, OR, NOT, IMPLIES); a] → evaluate[as_conditional[car[e]; cdr[e]]; a];
      T → apply_on[function_named[car[e]; a]; evlis[cdr[e]; a]; a]]]
evcon[c; a] = [null[cddar[c]] → [evaluate[caar[c]; a] → evaluate[cadar[c]; a]; T → evcon[cdr[c]; a]]]
evlis[m; a] = [null[m] → NIL; T → cons[evaluate[car[m]; a]; evlis[cdr[m]; a]]]
evlam[f; args; a] = evaluate[caddr[f]; bind[cadr[f]; args; a]]
# A LAMBDA or LABEL list runs on its caller's pairs, a.
apply_on[f; args; a] =
  [is_closure[f] → spread[f; args];
   atom[f] → apply_on[follow[f; a; NIL]; args; a];
   eq[car[f]; LAMBDA] → [is_lambda[f] → evlam[f; args; a]];
   eq[car[f]; LABEL] → apply_on[evaluate[f; a]; args; a]]
# Symbols may name one another, but not in a circle.
follow[f; a; seen] = [¬atom[f] → f; ¬is_in[f; seen] → follow[function_named[f; a]; a; cons[f; seen]]]
function_named[x; a] = [is_in[x; (CAR, CDR, CONS, ATOM, EQ)] → global[x]; T → look_up[x; a]]
# A label's pair has a third element, and holds the form that is evaluated at each use.
look_up[x; a] =
  [null[a] → global[x]; ¬eq[caar[a]; x] → look_up[x; cdr[a]]; null[cddar[a]] → cadar[a]; T → evaluate[cadar[a]; cdr[a]]]
bind[v; args; a] = [null[v] → [null[args] → a]; T → cons[list[car[v]; car[args]]; bind[cdr[v]; cdr[args]; a]]]
as_conditional[c; m] =
  [eq[c; NOT] → [null[cdr[m]] → choice[car[m]; (QUOTE, F); (QUOTE, T)]];
   eq[c; IMPLIES] → [null[cddr[m]] → choice[car[m]; cadr[m]; (QUOTE, T)]];
   null[m] → list[QUOTE; eq[c; AND]];
   null[cdr[m]] → car[m];
   eq[c; AND] → choice[car[m]; cons[c; cdr[m]]; (QUOTE, F)];
   T → choice[car[m]; (QUOTE, T); cons[c; cdr[m]]]]
choice[p; x; y] = list[COND; list[p; x]; list[(QUOTE, T); y]]
# Whether x is among the symbols l, and has been given no other meaning.
is_special[x; l; a] = is_in[x; l] ∧ ¬is_bound[x; a]
is_bound[x; a] = [null[a] → is_defined[x]; T → eq[caar[a]; x] ∨ is_bound[x; cdr[a]]]
is_in[x; l] = ¬null[l] ∧ [eq[x; car[l]] ∨ is_in[x; cdr[l]]]
is_list[x] = null[x] ∨ ¬atom[x] ∧ is_list[cdr[x]]
is_lambda[e] = are_variables[cadr[e]] ∧ null[cdddr[e]]
is_variable[x] = atom[x] ∧ ¬is_number[x]
are_variables[v] = null[v] ∨ is_variable[car[v]] ∧ are_variables[cdr[v]]
are_pairs[a] = null[a] ∨ is_variable[caar[a]] ∧ null[cddar[a]] ∧ are_pairs[cdr[a]]

same[x; y] = eq[x; y]
arguments[l] = l
no_more[] = NIL
more[x; l] = cons[x; l]
is_end[l] = null[l]
next[l] = car[l]
tail[l] = cdr[l]
