# The formula of search returns u, and its prose calls u

is_list[l] = ¬atom[car[l]]

# The library does whichever suits u.
search[(A, B); is_list; car; λ[[]; NONE]] = NONE
search[(A, B); is_list; car; NONE] = NONE

# The formula, with the last `]` that it lacks: the function of no arguments comes back, uncalled.
search[x; p; f; u] = [null[x] → u; p[x] → f[x]; T → search[cdr[x]; p; f; u]]

atom[search[(A, B); is_list; car; λ[[]; NONE]]] = F
search[(A, B); is_list; car; λ[[]; NONE]][] = NONE

# The prose. It is defined again on purpose.
search[x; p; f; u] = [null[x] → u[]; p[x] → f[x]; T → search[cdr[x]; p; f; u]]

search[(A, B); is_list; car; λ[[]; NONE]] = NONE
