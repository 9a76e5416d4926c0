# The universal function of the 1960 paper (§3f), with closures, the program feature and the program's definitions.
#
# The list a holds a pair (name · value) for each variable, and the entries whose names are in small letters here.
# A |closure| or a |caller| marks where a function starts, and a |prog| has the statements and an exit.
# An exit is no pair, so it must stand in a decrement: in an address it would look like a routine.
eval[e; a] = evaluate[e; bindings[a]]
errorset[e; a] = guarded[λ[[]; list[eval[e; a]]]; UNDEFINED]
bindings[a] =
  [null[a] → NIL;
   ¬is_pair[a] → no_list[a];
   has_two[car[a]] ∧ is_variable[caar[a]] → cons[cons[caar[a]; cadar[a]]; bindings[cdr[a]]];
   T → no_pair[car[a]]]

evaluate[e; a] =
  [atom[e] → [numberp[e] → e; T → variable[e; a]];
   is_closure[e] → e;
   ¬atom[car[e]] → compound[car[e]; cdr[e]; a];
   eq[car[e]; QUOTE] → [has_one[cdr[e]] → cadr[e]; T → malformed[]];
   eq[car[e]; COND] → evcon[forms[cdr[e]]; a; F];
   eq[car[e]; CAR] ∨ eq[car[e]; CDR] ∨ eq[car[e]; ATOM] → unary[car[e]; cdr[e]; a];
   eq[car[e]; CONS] ∨ eq[car[e]; EQ] → binary[car[e]; cdr[e]; a];
   eq[car[e]; LAMBDA] → closure[lambda_parts[cdr[e]]; cons[(|closure|); a]];
   eq[car[e]; LABEL] → labelled[cdr[e]; a];
   T → named[car[e]; cdr[e]; a]]
variable[x; a] =
  [null[a] → [eq[x; T] ∨ eq[x; F] ∨ null[x] → x; T → value_of[x]]; eq[caar[a]; x] → cdar[a]; T → variable[x; cdr[a]]]
entry[x; a] = [null[a] → NIL; eq[caar[a]; x] → car[a]; T → entry[x; cdr[a]]]
# A conditional that is a statement falls through.
evcon[c; a; is_statement] =
  [null[c] → [is_statement → NIL; T → no_true_test[]];
   ¬has_two[car[c]] → malformed[];
   evaluate[caar[c]; a] → [is_statement → statement[cadar[c]; a]; T → evaluate[cadar[c]; a]];
   T → evcon[cdr[c]; a; is_statement]]
evlis[m; a] = [null[m] → NIL; is_pair[m] → cons[evaluate[car[m]; a]; evlis[cdr[m]; a]]; T → malformed[]]
unary[f; m; a] =
  [has_one[m] → λ[[x]; [eq[f; CAR] → car[x]; eq[f; CDR] → cdr[x]; T → atom[x]]][evaluate[car[m]; a]];
   T → call_on[value_of[f]; evlis[m; a]]]
binary[f; m; a] =
  [has_two[m] → λ[[x; y]; [eq[f; CONS] → cons[x; y]; T → eq[x; y]]][evaluate[car[m]; a]; evaluate[cadr[m]; a]];
   T → call_on[value_of[f]; evlis[m; a]]]

# Calls.
compound[f; m; a] =
  [begins[f; LAMBDA] → evlam[lambda_parts[cdr[f]]; evlis[m; a]; a]; T → on_data[evaluate[f; a]; evlis[m; a]; a]]
named[f; m; a] =
  λ[[p]; [¬null[p] → call[f; cdr[p]; evlis[m; a]; a];
          numberp[f] → no_function[f];
          eq[f; PROG] ∨ eq[f; SETQ] ∨ eq[f; GO] ∨ eq[f; RETURN] → feature[f; forms[m]; a];
          is_connective[f; m] → connective[f; forms[m]; a];
          T → call[f; value_of[f]; evlis[m; a]; a]]][entry[f; a]]
call[name; f; args; a] =
  [is_traced[name] ∧ ¬is_closure[f] → show_value[name; on_data[f; show_call[name; args]; a]]; T → on_data[f; args; a]]
# A LAMBDA or LABEL list runs on its caller's pairs, a.
on_data[f; args; a] =
  [is_closure[f] → call_on[f; args];
   atom[f] → on_data[follow[f; a; NIL]; args; a];
   is[car[f]; LAMBDA] → λ[[m]; evlam[m; args; cons[(|caller|); unhidden[car[m]; a]]]][lambda_parts[cdr[f]]];
   is[car[f]; LABEL] → on_data[labelled[cdr[f]; cons[(|caller|); a]]; args; a];
   T → no_function[f]]
# Symbols may name one another, but not in a circle.
follow[f; a; seen] =
  [¬atom[f] → f;
   numberp[f] ∨ ¬null[entry[f; seen]] → no_function[f];
   T → follow[[is_elementary[f] ∨ null[entry[f; a]] → value_of[f]; T → cdr[entry[f; a]]]; a; cons[list[f]; seen]]]
is_elementary[f] = eq[f; CAR] ∨ eq[f; CDR] ∨ eq[f; CONS] ∨ eq[f; ATOM] ∨ eq[f; EQ]
# The pairs that the variables v are about to hide are dropped, so that a function may call itself for ever.
unhidden[v; a] =
  [null[a] → a; eq[caar[a]; |caller|] → cdr[a]; ¬null[v] ∧ eq[car[v]; caar[a]] → unhidden[cdr[v]; cdr[a]]; T → a]
evlam[m; args; a] = evaluate[cadr[m]; bind[car[m]; args; a]]
bind[v; args; a] =
  [null[v] → [null[args] → a; T → wrong_count[]];
   null[args] → wrong_count[];
   T → cons[cons[car[v]; car[args]]; bind[cdr[v]; cdr[args]; a]]]
closure[m; a] = any_number[λ[[args]; evlam[m; args; a]]]
# Until the label has its value, it stands for a function that finds it.
labelled[m; a] =
  [has_two[m] ∧ is_variable[car[m]] →
     λ[[p]; cdr[replace_back[p; evaluate[cadr[m]; cons[p; cons[(|closure|); a]]]]]]
      [cons[car[m]; any_number[λ[[args]; on_data[labelled[m; a]; args; a]]]]];
   T → malformed[]]

is_connective[f; m] = [eq[f; AND] ∨ eq[f; OR] ∨ eq[f; NOT] ∧ has_one[m] ∨ eq[f; IMPLIES] ∧ has_two[m]] ∧ ¬has_definition[f]
connective[f; m; a] =
  [eq[f; NOT] → ¬evaluate[car[m]; a];
   eq[f; IMPLIES] → evaluate[car[m]; a] ⊃ evaluate[cadr[m]; a];
   null[m] → eq[f; AND];
   null[cdr[m]] → evaluate[car[m]; a];
   eq[f; AND] → evaluate[car[m]; a] ∧ connective[f; cdr[m]; a];
   T → evaluate[car[m]; a] ∨ connective[f; cdr[m]; a]]

# The program feature. A prog is left with (GO · statements) or with (RETURN · value).
feature[f; m; a] =
  [eq[f; PROG] ∧ ¬null[m] ∧ are_variables[car[m]] → run_from[cdr[m]; cdr[m]; with_nils[car[m]; a]];
   eq[f; SETQ] ∧ has_two[m] ∧ atom[car[m]] → assign[car[m]; evaluate[cadr[m]; a]; a; NIL];
   eq[f; GO] ∧ has_one[m] ∧ atom[car[m]] → go_to[car[m]; progs[a]];
   eq[f; RETURN] ∧ has_one[m] → [null[progs[a]] → no_prog[]; T → leave[cddar[progs[a]]; cons[RETURN; evaluate[car[m]; a]]]];
   T → malformed[]]
with_nils[v; a] = [null[v] → a; T → cons[list[car[v]]; with_nils[cdr[v]; a]]]
run_from[s; all; a] = go_on[with_exit[λ[[exit]; run[s; cons[cons[|prog|; cons[all; exit]]; a]]]]; all; a]
go_on[r; all; a] = [eq[car[r]; GO] → run_from[cdr[r]; all; a]; T → cdr[r]]
run[s; a] = [null[s] → (RETURN); atom[car[s]] → run[cdr[s]; a]; T → run[second[statement[car[s]; a]; cdr[s]]; a]]
statement[e; a] = [begins[e; COND] → evcon[forms[cdr[e]]; a; T]; T → evaluate[e; a]]
# The pairs from the innermost prog on, if that is in this function.
progs[a] =
  [null[a] ∨ eq[caar[a]; |closure|] ∨ eq[caar[a]; |caller|] → NIL; eq[caar[a]; |prog|] → a; T → progs[cdr[a]]]
go_to[x; a] =
  [null[a] → no_label[x]; T → λ[[s]; [null[s] → go_to[x; progs[cdr[a]]]; T → leave[cddar[a]; cons[GO; s]]]][from_label[x; cadar[a]]]]
from_label[x; s] = [null[s] ∨ is[car[s]; x] → s; T → from_label[x; cdr[s]]]
# A caller's variable keeps its value. The function that assigns it gets one of its own, in front of the mark.
assign[v; x; a; mark] =
  [null[a] → no_variable[v];
   ¬eq[caar[a]; v] → assign[v; x; cdr[a]; [null[mark] ∧ eq[caar[a]; |caller|] → a; T → mark]];
   null[mark] → cdr[replace_back[car[a]; x]];
   T → cdar[replace_front[replace_back[mark; cons[car[mark]; cdr[mark]]]; cons[v; x]]]]

# The shapes of forms.
forms[m] = [is_list[m] → m; T → malformed[]]
lambda_parts[m] = [has_two[m] ∧ are_variables[car[m]] → m; T → malformed[]]
has_one[m] = is_pair[m] ∧ null[cdr[m]]
has_two[m] = is_pair[m] ∧ has_one[cdr[m]]
is_variable[x] = atom[x] ∧ ¬numberp[x]
are_variables[v] = null[v] ∨ is_pair[v] ∧ is_variable[car[v]] ∧ are_variables[cdr[v]]
