# Arithmetic. A numeral is the list of NUMBER, then MINUS if it is negative,
# then its digits.
numberp[x] = [is_closure[x] → F; T → ¬atom[x] ∧ eq[car[x]; NUMBER]]
# A numeral counts as an atom, so it has no parts, and equals any other with the
# same digits.
is_atom[x] = atom[x] ∨ numberp[x]
with_parts[x] = [¬numberp[x] → x]
same[x; y] = [numberp[x] ∧ numberp[y] → same_digits[rest[x]; rest[y]]; T → eq[x; y]]
same_digits[x; y] = [null[x] → null[y]; null[y] → F; T → eq[car[x]; car[y]] ∧ same_digits[rest[x]; rest[y]]]
plus[x; y] = sum[is_negative[x]; magnitude[x]; is_negative[y]; magnitude[y]]
difference[x; y] = sum[is_negative[x]; magnitude[x]; ¬is_negative[y]; magnitude[y]]
times[x; y] = numeral[signs_differ[x; y]; multiply[magnitude[x]; magnitude[y]]]
quotient[x; y] = numeral[signs_differ[x; y]; car[divide[magnitude[x]; magnitude[y]]]]
rem[x; y] = numeral[is_negative[x]; rest[divide[magnitude[x]; magnitude[y]]]]
expt[x; y] = [¬is_negative[y] → raise[abs[x]; is_negative[x]; magnitude[y]]]
raise[x; negative; n] = numeral[negative ∧ ¬null[n] ∧ is_odd[car[n]]; power[magnitude[x]; n]]
minus[x] = numeral[¬is_negative[x]; magnitude[x]]
abs[x] = numeral[F; magnitude[x]]
lessp[x; y] = is_negative[difference[x; y]]
greaterp[x; y] = is_negative[difference[y; x]]
is_negative[x] = eq[car[rest[x]]; MINUS]
signs_differ[x; y] = [is_negative[x] → ¬is_negative[y]; T → is_negative[y]]
sum[x_negative; x; y_negative; y] =
  [[x_negative → y_negative; T → ¬y_negative] → numeral[x_negative; add[x; y]];
   is_below[x; y; F] → numeral[y_negative; subtract[y; x]];
   T → numeral[x_negative; subtract[x; y]]]
# The rest works on magnitudes, which are lists of digits with the units first.
# That of 0 is empty.
magnitude[x] = [numberp[x] → units_first[[is_negative[x] → rest[rest[x]]; T → rest[x]]; NIL]]
units_first[digits; m] = [null[digits] → m; T → units_first[rest[digits]; shifted[car[digits]; m]]]
numeral[negative; m] =
  [null[m] → (NUMBER, 0);
   negative → combine[NUMBER; combine[MINUS; units_last[m; NIL]]];
   T → combine[NUMBER; units_last[m; NIL]]]
units_last[m; digits] = [null[m] → digits; T → units_last[rest[m]; combine[car[m]; digits]]]
# Ten times m, and the digit d.
shifted[d; m] = [null[m] ∧ eq[d; 0] → NIL; T → combine[d; m]]
add[m; n] = [null[m] → n; null[n] → m; T → count_up[car[m]; car[n]; add[rest[m]; rest[n]]]]
count_up[d; by; tens] =
  [eq[by; 0] → combine[d; tens];
   eq[d; 9] → count_up[0; down[by]; add[tens; (1)]];
   T → count_up[up[d]; down[by]; tens]]
subtract[m; n] = [null[n] → m; T → count_down[car[m]; car[n]; subtract[rest[m]; rest[n]]]]
count_down[d; by; tens] =
  [eq[by; 0] → shifted[d; tens];
   eq[d; 0] → count_down[9; down[by]; subtract[tens; (1)]];
   T → count_down[down[d]; down[by]; tens]]
# Whether m is less than n. If they are equal, their lower digits have decided.
is_below[m; n; so_far] =
  [null[n] → null[m] ∧ so_far;
   null[m] → T;
   T → is_below[rest[m]; rest[n]; [eq[car[m]; car[n]] → so_far; T → precedes[car[m]; car[n]]]]]
precedes[d; e] = ¬eq[e; 0] ∧ [eq[d; 0] ∨ precedes[down[d]; down[e]]]
multiply[m; n] = [null[m] → NIL; T → add_times[car[m]; n; shifted[0; multiply[rest[m]; n]]]]
add_times[d; n; total] = [eq[d; 0] → total; T → add_times[down[d]; n; add[total; n]]]
# Long division gives the quotient, followed by the digits of the remainder.
divide[m; n] = [null[m] → [¬null[n] → (NIL)]; T → bring_down[car[m]; divide[rest[m]; n]; n]]
bring_down[d; so_far; n] = take_away[0; car[so_far]; shifted[d; rest[so_far]]; n]
take_away[d; tens; m; n] =
  [is_below[m; n; F] → combine[shifted[d; tens]; m]; T → take_away[up[d]; tens; subtract[m; n]; n]]
power[m; n] = [null[n] → (1); T → multiply_times[car[n]; m; tenth_power[power[m; rest[n]]]]]
tenth_power[m] = multiply_times[9; m; m]
multiply_times[d; m; product] = [eq[d; 0] → product; T → multiply_times[down[d]; m; multiply[m; product]]]
is_odd[d] = ¬eq[d; 0] ∧ ¬is_odd[down[d]]
up[d] = [eq[d; 0] → 1; eq[d; 1] → 2; eq[d; 2] → 3; eq[d; 3] → 4; eq[d; 4] → 5;
         eq[d; 5] → 6; eq[d; 6] → 7; eq[d; 7] → 8; eq[d; 8] → 9]
down[d] = [eq[d; 1] → 0; eq[d; 2] → 1; eq[d; 3] → 2; eq[d; 4] → 3; eq[d; 5] → 4;
           eq[d; 6] → 5; eq[d; 7] → 6; eq[d; 8] → 7; eq[d; 9] → 8]
# Whether NUMBER stands in x only where it begins a numeral.
has_numerals[x] =
  [atom[x] → ¬eq[x; NUMBER];
   numberp[x] → are_digits[[is_negative[x] → cdr[cdr[x]]; T → cdr[x]]] ∧ same[x; plus[x; (NUMBER, 0)]];
   T → has_numerals[car[x]] ∧ has_numerals[cdr[x]]]
are_digits[l] = null[l] ∨ is_among[car[l]; (0, 1, 2, 3, 4, 5, 6, 7, 8, 9)] ∧ are_digits[cdr[l]]
is_among[x; l] = ¬null[l] ∧ [eq[x; car[l]] ∨ is_among[x; rest[l]]]
