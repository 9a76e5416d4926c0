# The program feature, and a flowchart as recursive functions (paper §6)
#
# `lisp704 draw --flowchart reverse` draws the chart, and `lisp704 translate --recursive`
# makes the functions.

reverse[l] = prog[[v];
  LOOP: [null[l] → return[v]];
        v := cons[car[l]; v];
        l := cdr[l];
        go[LOOP]]

reverse[(A, B, C)] = (C, B, A)

# By hand: a function for each branch point, which takes the variables as its arguments.
loop[l; v] = [null[l] → v; T → loop[cdr[l]; cons[car[l]; v]]]

loop[(A, B, C); NIL] = reverse[(A, B, C)]

# Two loops: the atoms of a list, and then the other elements.
atoms_first[l] = prog[[atoms; others];
  SORT: [null[l] → go[JOIN];
         atom[car[l]] → atoms := cons[car[l]; atoms];
         T → others := cons[car[l]; others]];
        l := cdr[l];
        go[SORT];
  JOIN: l := reverse[others];
  NEXT: [null[atoms] → return[l]];
        l := cons[car[atoms]; l];
        atoms := cdr[atoms];
        go[NEXT]]

atoms_first[((A), B, (C, D), E)] = (B, E, (A), (C, D))
