# The LISP programming system (paper §4f): it reads S-expressions, keeps definitions, and prints values
#
# Type at it:       lisp704 run --engine 704 system.lisp
# Make its deck:    lisp704 compile --format cards system.lisp -o system.cbn
#
# It takes (DEFINE, NAME, value), (DEFUN NAME (X) form), and forms. After an error it prints why, and goes on.
# The definitions are a list of pairs, a, as the paper's eval has them.

system[a] = λ[[r]; [is[r; END] → a; atom[r] → system[show[r; a]]; T → system[obey[car[r]; a]]]][errorset[(READ); NIL]]

obey[e; a] =
  [defines[e; DEFINE; 3] → define[cadr[e]; caddr[e]; a];
   defines[e; DEFUN; 4] → define[cadr[e]; cons[LAMBDA; cddr[e]]; a];
   T → show[errorset[e; a]; a]]

# What errorset gives is a list of the value, or else an atom that says that there is none.
show[r; a] = λ[[printed_]; a][print[[atom[r] → r; T → car[r]]]]

define[name; value; a] =
  [null[a] → list[list[name; value]];
   eq[caar[a]; name] → cons[list[name; value]; cdr[a]];
   T → cons[car[a]; define[name; value; cdr[a]]]]

defines[e; word; n] = has_length[e; n] ∧ is[car[e]; word] ∧ atom[cadr[e]] ∧ ¬numberp[cadr[e]]
has_length[l; n] = [atom[l] → null[l] ∧ n = 0; T → has_length[cdr[l]; n − 1]]
is[x; s] = atom[x] ∧ eq[x; s]

definitions = system[NIL]
