# With the program feature, a form gives (VALUE, x, a), (RETURN, x, a) or (GO, label, a), where a is the pairs as it leaves them.
evaluate[e; a] = λ[[r]; [eq[car[r]; VALUE] → cadr[r]]][run[e; a]]
done[x; a] = list[VALUE; x; a]
then[r; k] = [eq[car[r]; VALUE] → k[cadr[r]; caddr[r]]; T → r]
run[e; a] =
  [is_closure[e] → done[e; a];
   atom[e] ∨ eq[car[e]; QUOTE] → done[evaluate_simply[e; a]; a];
   is_in[car[e]; (LAMBDA, LABEL)] → λ[[b]; done[evaluate_simply[e; frozen[b]]; b]][shared[e; a]];
   is_list[e] →
     [eq[car[e]; COND] → run_clauses[cdr[e]; a; F];
      is_special[car[e]; (PROG, SETQ, GO, RETURN); a] → run_feature[car[e]; cdr[e]; a];
      is_special[car[e]; (AND, OR, NOT, IMPLIES); a] → run[as_conditional[car[e]; cdr[e]]; a];
      atom[car[e]] → then[run_list[cdr[e]; holding[a; cdr[e]; a]]; λ[[args; b]; done[apply_on[function_named[car[e]; a]; args; b]; b]]];
      begins[car[e]; LAMBDA] →
        [is_lambda[car[e]] → then[run_list[cdr[e]; a]; λ[[args; b]; unbind[cadar[e]; run[caddar[e]; bind[cadar[e]; args; b]]]]]];
      T → then[run_list[e; a]; λ[[l; b]; done[apply_on[car[l]; cdr[l]; b]; b]]]]]
run_list[m; a] =
  [null[m] → done[NIL; a];
   T → then[run[car[m]; a]; λ[[x; b]; then[run_list[cdr[m]; holding[x; cdr[m]; b]]; λ[[l; c]; done[cons[x; l]; c]]]]]]
run_clauses[c; a; is_statement] =
  [null[c] → [is_statement → done[NIL; a]];
   null[cddar[c]] →
     then[run[caar[c]; a];
          λ[[p; b]; [¬p → run_clauses[cdr[c]; b; is_statement]; is_statement → run_statement[cadar[c]; b]; T → run[cadar[c]; b]]]]]
run_feature[c; m; a] =
  [eq[c; PROG] → [are_variables[car[m]] → unbind[car[m]; run_statements[cdr[m]; cdr[m]; bind[car[m]; nils[car[m]]; a]]]];
   eq[c; SETQ] → [null[cddr[m]] → then[run[cadr[m]; a]; λ[[x; b]; done[x; assign[car[m]; x; b; b]]]]];
   eq[c; GO] → [null[cdr[m]] ∧ atom[car[m]] → list[GO; car[m]; a]];
   null[cdr[m]] → then[run[car[m]; a]; λ[[x; b]; list[RETURN; x; b]]]]
run_statement[e; a] = [begins[e; COND] → [is_list[e] → run_clauses[cdr[e]; a; T]]; T → run[e; a]]
run_statements[s; all; a] =
  [null[s] → done[NIL; a]; atom[car[s]] → run_statements[cdr[s]; all; a]; T → go_on[run_statement[car[s]; a]; cdr[s]; all]]
go_on[r; s; all] =
  [eq[car[r]; VALUE] → run_statements[s; all; caddr[r]];
   eq[car[r]; RETURN] → done[cadr[r]; caddr[r]];
   is_in[cadr[r]; all] → run_statements[from_label[cadr[r]; all]; all; caddr[r]];
   T → r]
from_label[x; s] = [eq[car[s]; x] → s; T → from_label[x; cdr[s]]]
# A closure has a copy of the pairs, so it would miss an assignment. A pair that it mentions is therefore marked:
# CARRIED if it can never be assigned, and SHARED if it can be once no closure is left.
assign[v; x; a; all] =
  [¬eq[caar[a]; v] → cons[car[a]; assign[v; x; cdr[a]; all]];
   null[cddar[a]] ∨ eq[caddar[a]; SHARED] ∧ ¬has_closure[cons[x; all]] → cons[list[v; x]; cdr[a]]]
shared[e; a] =
  [null[a] → NIL;
   null[cddar[a]] ∧ mentions[e; caar[a]] → cons[list[caar[a]; list[QUOTE; cadar[a]]; SHARED]; shared[e; cdr[a]]];
   T → cons[car[a]; shared[e; cdr[a]]]]
frozen[a] =
  [null[a] → NIL;
   ¬null[cddar[a]] ∧ eq[caddar[a]; SHARED] → cons[list[caar[a]; cadar[a]; CARRIED]; frozen[cdr[a]]];
   T → cons[car[a]; frozen[cdr[a]]]]
# The value x waits while the forms m are run.
holding[x; m; a] = [mentions[m; SETQ] ∧ has_closure[x] → frozen[a]; T → a]
has_closure[x] = is_closure[x] ∨ ¬atom[x] ∧ [has_closure[car[x]] ∨ has_closure[cdr[x]]]
mentions[e; x] = [is_closure[e] → F; atom[e] → eq[e; x]; T → mentions[car[e]; x] ∨ mentions[cdr[e]; x]]
unbind[v; r] = [null[v] → r; T → unbind[cdr[v]; list[car[r]; cadr[r]; cdaddr[r]]]]
nils[v] = [null[v] → NIL; T → cons[NIL; nils[cdr[v]]]]
begins[e; x] = [is_closure[e] → F; T → ¬atom[e] ∧ eq[car[e]; x]]
