list = variadic[λ[[args]; append[args; NIL]]]
plus = variadic[λ[[args]; fold[λ[[x; y]; x + y]; 0; args]]]
times = variadic[λ[[args]; fold[λ[[x; y]; x · y]; 1; args]]]
fold[f; x; l] = [null[l] → x; T → fold[f; f[x; car[l]]; cdr[l]]]
functionp[x] = [is_closure[x] → T; atom[x] → F; T → eq[car[x]; LAMBDA] ∨ eq[car[x]; LABEL]]
search[x; p; f; u] =
  [null[x] → [is_closure[u] → u[]; atom[u] → u; eq[car[u]; LAMBDA] ∨ eq[car[u]; LABEL] → u[]; T → u];
   p[x] → f[x];
   T → search[cdr[x]; p; f; u]]
compile[names] = [null[names] → NIL; functionp[global[car[names]]] → cons[car[names]; compile[cdr[names]]]]
