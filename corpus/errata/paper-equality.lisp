# The paper defines eq for atoms only, and its diff applies eq to lists
#
# diff is cut down to products here, and the brackets of its innermost λ are mended.

diff[y; x] =
  [atom[y] → [eq[y; x] → ONE; T → ZERO];
   eq[car[y]; TIMES] → cons[PLUS; maplist[cdr[y]; λ[[z];
     cons[TIMES; maplist[cdr[y]; λ[[w]; [¬same[z; w] → car[w]; T → diff[car[w]; x]]]]]]]]]

# eq as section 3c defines it, and as `--strict` has it.
same[x; y] = [atom[x] ∧ atom[y] → eq[x; y]]

diff[(TIMES, X, Y); X] is undefined

# eq as the 704 did it, by location (section 4d). It is defined again on purpose.
same[x; y] = eq[x; y]

diff[(TIMES, X, Y); X] = (PLUS, (TIMES, ONE, Y), (TIMES, X, ZERO))
