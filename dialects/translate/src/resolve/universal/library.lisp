list = variadic[λ[[args]; append[args; NIL]]]
functionp[x] = [is_closure[x] → T; atom[x] → F; T → eq[car[x]; LAMBDA] ∨ eq[car[x]; LABEL]]
# The last argument of search, as a function.
otherwise[u] = [is_closure[u] → u;
                ¬atom[u] ∧ [eq[car[u]; LAMBDA] ∨ eq[car[u]; LABEL]] → λ[[]; u[]];
                T → λ[[]; u]]
compile[names] = [null[names] → NIL; functionp[global[car[names]]] → cons[car[names]; compile[cdr[names]]]]
fold[f; x; l] = [null[l] → x; T → fold[f; f[x; car[l]]; cdr[l]]]
sum = variadic[λ[[args]; fold[λ[[x; y]; x + y]; 0; args]]]
product = variadic[λ[[args]; fold[λ[[x; y]; x · y]; 1; args]]]
