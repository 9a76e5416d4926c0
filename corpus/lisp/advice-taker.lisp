# An Advice Taker, which deduces how to get to the airport
#
# LISP was made for this program (paper §1). The problem is that of McCarthy's "Programs with
# Common Sense": all that the machine knows is told to it as sentences.

facts = ((AT, DESK, HOME), (AT, CAR, HOME), (AT, HOME, COUNTY), (AT, AIRPORT, COUNTY),
         (WALKABLE, HOME), (DRIVABLE, COUNTY))

# A rule is a conclusion and its premises. X, Y and Z are variables.
rules = (((WITHIN, X, Y), (AT, X, Y)),
         ((WITHIN, X, Z), (AT, X, Y), (WITHIN, Y, Z)),
         ((CAN, (GO, Y, Z, WALKING)), (HERE, Y), (WALKABLE, X), (AT, Y, X), (AT, Z, X)),
         ((CAN, (GO, Y, Z, DRIVING)), (HERE, CAR), (AT, CAR, Y), (DRIVABLE, X), (WITHIN, Y, X), (AT, Z, X)))

# Matching a pattern gives a list of pairs that extends a, or the atom NO.
is_variable[x] = among[x; (X, Y, Z)]
failed[a] = atom[a] ∧ eq[a; NO]

match[pattern; sentence; a] =
  [failed[a] → NO;
   ¬atom[pattern] → [atom[sentence] → NO;
                     T → match[cdr[pattern]; cdr[sentence]; match[car[pattern]; car[sentence]; a]]];
   is_variable[sub2[a; pattern]] → cons[list[pattern; sentence]; a];
   equal[sub2[a; pattern]; sentence] → a;
   T → NO]

# known, with each conclusion that follows if the premises can be met from it.
conclude[conclusion; premises; a; known] =
  [failed[a] → known;
   null[premises] → learn[sublis[a; conclusion]; known];
   T → try[conclusion; premises; a; known; known]]

try[conclusion; premises; a; candidates; known] =
  [null[candidates] → known;
   T → try[conclusion; premises; a; cdr[candidates];
           conclude[conclusion; cdr[premises]; match[car[premises]; car[candidates]; a]; known]]]

learn[sentence; known] = [among[sentence; known] → known; T → cons[sentence; known]]

use[rules; known] = [null[rules] → known; T → use[cdr[rules]; conclude[caar[rules]; cdar[rules]; NIL; known]]]

# Everything that follows.
deduce[known] = λ[[more]; [equal[more; known] → known; T → deduce[more]]][use[rules; known]]

# A journey is a place and the actions that led there. The shortest are tried first.
plan[start; goal; facts] = explore[list[list[start]]; NIL; goal; facts]

explore[journeys; seen; goal; facts] =
  [null[journeys] → IMPOSSIBLE;
   eq[caar[journeys]; goal] → cdar[journeys];
   among[caar[journeys]; seen] → explore[cdr[journeys]; seen; goal; facts];
   T → explore[append[cdr[journeys]; onward[cdar[journeys]; deduce[cons[list[HERE; caar[journeys]]; facts]]]];
               cons[caar[journeys]; seen]; goal; facts]]

onward[actions; known] =
  [null[known] → NIL;
   eq[caar[known]; CAN] → cons[cons[caddr[cadar[known]]; append[actions; cdar[known]]]; onward[actions; cdr[known]]];
   T → onward[actions; cdr[known]]]

among[(WITHIN, DESK, COUNTY); deduce[facts]] = T

plan[DESK; AIRPORT; facts]

plan[DESK; AIRPORT; facts] = ((GO, DESK, CAR, WALKING), (GO, HOME, AIRPORT, DRIVING))

# Take one sentence away, and give one piece of advice: the program is the same.
plan[DESK; AIRPORT; cdr[facts]] = IMPOSSIBLE
plan[DESK; AIRPORT; cons[(AT, AIRPORT, HOME); facts]] = ((GO, DESK, AIRPORT, WALKING))
