# The checks of an exercise: write last, and a reverse that takes linear time
#
# lisp704 mark --require reverse,last corpus/class/checks.lisp corpus/class

# These are the teacher's own. No submission can see or change them.
is_list[x] = null[x] ∨ ¬atom[x] ∧ is_list[cdr[x]]
backwards[x] = [null[x] → NIL; T → append[backwards[cdr[x]]; list[car[x]]]]
down_from[n] = [n = 0 → NIL; T → cons[n; down_from[n − 1]]]
long = down_from[200]

# A model solution, so that `lisp704 test` can try the checks. `--require` leaves it out.
reverse[x] = label[onto; λ[[x; y]; [null[x] → y; T → onto[cdr[x]; cons[car[x]; y]]]]][x; NIL]
last[x] = [null[cdr[x]] → car[x]; T → last[cdr[x]]]

reverse[(A, B, C)] = (C, B, A)
for all x where is_list[x]: reverse[x] = backwards[x]  #: weight 3
car[reverse[long]] = 1                                 #: weight 2, steps 1000
last[(A, B, C)] = C
last[NIL] is undefined
