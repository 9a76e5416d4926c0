# Conditional expressions, connectives, λ and label (paper §2)

# The first true test decides, and what is not reached need not be defined.
[1 < 2 → 4; 1 > 2 → 3] = 4
[2 < 1 → 4; 2 > 1 → 3; 2 > 1 → 2] = 3
[2 < 1 → 4; T → 3] = 3
[2 < 1 → 0/0; T → 3] = 3
[2 < 1 → 3; T → 0/0] is undefined
[2 < 1 → 3; 4 < 1 → 4] is undefined

magnitude[x] = [x < 0 → −x; T → x]
delta[i; j] = [i = j → 1; T → 0]
sgn[x] = [x < 0 → −1; x = 0 → 0; T → 1]

list[magnitude[−3]; magnitude[3]] = (3, 3)
list[delta[2; 2]; delta[2; 3]] = (1, 0)
list[sgn[−7]; sgn[0]; sgn[7]] = (-1, 0, 1)

# The connectives are conditionals.
conjunction[p; q] = [p → q; T → F]
disjunction[p; q] = [p → T; T → q]
negation[p] = [p → F; T → T]
implication[p; q] = [p → q; T → T]

table[f] = list[f[T; T]; f[T; F]; f[F; T]; f[F; F]]

# Brackets round the left side keep an equation from being read as a definition.
[table[conjunction]] = table[λ[[p; q]; p ∧ q]]
[table[disjunction]] = table[λ[[p; q]; p ∨ q]]
[table[implication]] = table[λ[[p; q]; p ⊃ q]]
list[negation[T]; negation[F]] = list[¬T; ¬F]

# So their order matters.
[F ∧ car[A]] = F
[car[A] ∧ F] is undefined

# λ makes a function of a form. The order of its variables counts, and their names do not.
λ[[x; y]; y · y + x][3; 4] = 19
λ[[u; v]; v · v + u][3; 4] = 19
λ[[y; x]; y · y + x][3; 4] = 13
