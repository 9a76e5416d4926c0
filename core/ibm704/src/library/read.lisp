# Reading an S-expression from cards (paper §4f).
#
# The text is first taken as far as its last parenthesis, so that a mistake in it spoils no other expression.
# That gives tokens, each list of them last first: the characters |,| and |.|, or a pair that starts with
# WORD or EXACT and has characters, with LIST and has tokens, or with QUOTE and has one token.
read[] = [null[after_blanks[]] → no_input[END]; T → whole[token[take[]; NIL]]]
whole[l] = [null[cdr[l]] → expression[car[l]; blank_lists[l] < 1]; T → unreadable[|.|]]

after_blanks[] = [eq[peek[]; | |] → second[take[]; after_blanks[]]; T → peek[]]
# The tokens l, with what starts with the character c in front.
token[c; l] =
  [null[c] → unfinished[];
   eq[c; |(|] → cons[cons[LIST; tokens[NIL]]; l];
   eq[c; |'|] → [eq[after_blanks[]; |)|] → cons[c; l]; T → quoted[token[take[]; NIL]; l]];
   eq[c; |\||] → cons[cons[EXACT; exact[take[]; NIL]]; l];
   is_letter[c] ∧ ¬eq[c; |.|] → word[list[c]; l];
   T → cons[c; l]]
tokens[l] = [eq[after_blanks[]; |)|] → second[take[]; l]; T → tokens[token[take[]; l]]]
quoted[m; l] = [null[cdr[m]] → cons[cons[QUOTE; car[m]]; l]; T → cons[car[m]; quoted[cdr[m]; l]]]
exact[c; w] =
  [null[c] → unfinished[];
   eq[c; |\||] → reversed[w; NIL];
   eq[c; |\\|] ∧ [eq[peek[]; |\||] ∨ eq[peek[]; c]] → λ[[d]; exact[take[]; cons[d; w]]][take[]];
   T → exact[take[]; cons[c; w]]]
is_letter[c] = ¬[null[c] ∨ eq[c; | |] ∨ eq[c; |(|] ∨ eq[c; |)|] ∨ eq[c; |,|] ∨ eq[c; |[|] ∨ eq[c; |]|]]
# A dot belongs to the word w within a number, and at the end.
word[w; l] =
  [¬is_letter[peek[]] → cons[cons[WORD; reversed[w; NIL]]; l];
   ¬eq[peek[]; |.|] → word[cons[take[]; w]; l];
   T → dot[take[]; w; l]]
dot[c; w; l] =
  [is_digit[peek[]] ∧ is_integer[reversed[w; NIL]] ∨ ¬[is_letter[peek[]] ∨ eq[peek[]; |(|]] → word[cons[c; w]; l];
   T → cons[c; cons[cons[WORD; reversed[w; NIL]]; l]]]
reversed[l; m] = [null[l] → m; T → reversed[cdr[l]; cons[car[l]; m]]]

# How many more lists are separated by blanks than by commas. Unless there are more, a blank may be part of an atom.
blank_lists[l] =
  [null[l] → 0;
   atom[car[l]] → blank_lists[cdr[l]];
   eq[caar[l]; QUOTE] → blank_lists[cons[cdar[l]; cdr[l]]];
   eq[caar[l]; LIST] → separation[cdar[l]; 0] + blank_lists[cdar[l]] + blank_lists[cdr[l]];
   T → blank_lists[cdr[l]]]
separation[l; n] =
  [null[l] → n; is[car[l]; |,|] → −1; atom[car[l]] ∨ null[cdr[l]] ∨ atom[cadr[l]] → separation[cdr[l]; n]; T → separation[cdr[l]; 1]]

expression[t; has_commas] =
  [atom[t] → unreadable[t];
   eq[car[t]; WORD] → [is_numeral[cdr[t]] → signed[cdr[t]; λ[[w]; number[w]]]; T → symbol[cdr[t]]];
   eq[car[t]; EXACT] → λ[[s]; [is_new[] → spell[s; pack[cons[|\||; barred[cdr[t]]]]]; T → s]][pack[cdr[t]]];
   eq[car[t]; QUOTE] → list[QUOTE; expression[cdr[t]; has_commas]];
   null[cdr[t]] → NIL;
   T → λ[[l]; [¬null[cdr[l]] ∧ is[cadr[l]; |.|] → elements[cddr[l]; expression[car[l]; has_commas]; has_commas];
               T → elements[l; NIL; has_commas]]][[has_commas → joined[cdr[t]; NIL]; T → cdr[t]]]]
# The elements that the tokens l have, in front of the list m.
elements[l; m; has_commas] =
  [null[l] → unreadable[|.|];
   T → λ[[m]; [null[cdr[l]] → m;
               is[cadr[l]; |,|] → [null[cddr[l]] → unreadable[|,|]; T → elements[after_commas[cddr[l]; has_commas]; m; has_commas]];
               has_commas → unreadable[[atom[cadr[l]] → cadr[l]; T → car[m]]];
               T → elements[cdr[l]; m; has_commas]]][cons[expression[car[l]; has_commas]; m]]]
after_commas[l; has_commas] = [¬has_commas ∧ is[car[l]; |,|] ∧ ¬null[cdr[l]] → after_commas[cdr[l]; F]; T → l]
joined[l; m] =
  [null[l] → reversed[m; NIL];
   ¬null[m] ∧ begins[car[l]; WORD] ∧ begins[car[m]; WORD] →
     joined[cdr[l]; cons[reversed[reversed[car[l]; NIL]; cons[| |; cdar[m]]]; cdr[m]]];
   T → joined[cdr[l]; cons[car[l]; m]]]
barred[w] =
  [null[w] → (|\||); eq[car[w]; |\||] ∨ eq[car[w]; |\\|] → cons[|\\|; cons[car[w]; barred[cdr[w]]]]; T → cons[car[w]; barred[cdr[w]]]]

# A new symbol such as CADDAR names a function (§3d).
symbol[w] = λ[[s]; [is_new[] ∧ eq[car[w]; C] ∧ is_path[cdr[w]] ∧ ¬null[cddr[w]] → second[endow[s; λ[[x]; along[cdr[w]; x]]]; s]; T → s]][pack[w]]
is_path[w] = ¬null[w] ∧ [null[cdr[w]] → eq[car[w]; R]; T → [eq[car[w]; A] ∨ eq[car[w]; D]] ∧ is_path[cdr[w]]]
along[w; x] = [null[cdr[w]] → x; eq[car[w]; A] → car[along[cdr[w]; x]]; T → cdr[along[cdr[w]; x]]]

# Numbers. The code of a digit is its value.
is_digit[c] = code[c] < 10
has_digit[w] = ¬null[w] ∧ is_digit[car[w]]
after_sign[w] = [begins[w; |+|] ∨ begins[w; |-|] → cdr[w]; T → w]
after_digits[w] = [has_digit[w] → after_digits[cdr[w]]; T → w]
is_integer[w] = has_digit[after_sign[w]] ∧ null[after_digits[after_sign[w]]]
is_numeral[w] = has_digit[after_sign[w]] ∧ is_exponent[after_fraction[after_digits[after_sign[w]]]]
after_fraction[w] = [begins[w; |.|] ∧ has_digit[cdr[w]] → after_digits[cdr[w]]; T → w]
is_exponent[w] = null[w] ∨ eq[car[w]; E] ∧ is_integer[cdr[w]]
signed[w; f] = [eq[car[w]; |-|] → −1; T → 1] · call_on[f; list[after_sign[w]]]
number[w] = [is_integer[w] → integer[w; 0]; T → float[w; 0; 0; 0]]
integer[w; n] = [null[w] → n; T → integer[cdr[w]; 10 · n + code[car[w]]]]
# So far it is n times 10 to the k, and d is 1 after the point. Digits that n has no room for are dropped.
float[w; n; k; d] =
  [null[w] → scaled[n; [k > 99 → 99; k < −99 → −99; T → k]];
   eq[car[w]; |.|] → float[cdr[w]; n; k; 1];
   eq[car[w]; E] → float[NIL; n; k + signed[cdr[w]; λ[[v]; integer[v; 0]]]; d];
   n < 3000000000 → float[cdr[w]; 10 · n + code[car[w]]; k − d; d];
   T → float[cdr[w]; n; k + 1 − d; d]]
