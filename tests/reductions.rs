//! `test --reductions`. That whatever `steps` prints passes is tested in steps.rs.

use rstest::rstest;

use crate::support::piped;

const DEFINITIONS: &str = "n! = (n = 0 → 1, T → n · (n − 1)!)\ndown[n] = [n = 0 → A; T → down[n − 1]]\n\
                           adder[n] = λ[[m]; m + n]\nadd2 = adder[2]\nl = (A, B)";

#[rstest]
#[case("2! = 2 · 1! = 2 · 1 · 0! = 2 · 1 · 1 = 2")]
#[case("factorial[3] = times[3; 2] = 6")]
#[case("cons[car[l]; cdr[l]] = cons[car[l]; (B)] = cons[A; (B)] = (A, B)")]
#[case("ff[car[((A))]] = [atom[car[((A))]] → car[((A))]; T → ff[A]] = A")]
#[case("append[l; (C)] = cons[A; cons[B; (C)]] = (A, B, C)")]
#[case("list[A; car[l]] = cons[A; cons[A; NIL]] = (A, A)")]
#[case("[atom[A] ∧ null[A]] = [T → null[A]; T → F] = F")]
#[case("apply[(LAMBDA, (X), (CONS, X, X)); (A)] = cons[A; A] = (A · A)")]
#[case("eval[(CAR, X); ((X, (A)))] = car[(A)] = A")]
#[case("maplist[l; λ[[x]; car[x]]] = cons[A; maplist[(B); λ[[z]; car[z]]]] = (A, B)")]
#[case("add2[1] = 1 + 2 = 3")]
#[case("λ[[x]; eq[x; x]][(A)] = [T] = T")]
#[case("down[2000] = down[3] = A")]
fn a_reduction_may_take_its_steps_in_any_order(#[case] chain: &str) {
    assert_eq!(
        piped("test --reductions -", format!("{DEFINITIONS}\n{chain}")).ok(),
        "1 passed, 0 failed, in 1 source\n"
    );
}

#[rstest]
#[case("factorial[3] = 2 · 3 = 6", "no reduction at link 1")]
#[case("factorial[3] = 3 · 2 = 3 + 3 = 6", "no reduction at link 2")]
#[case("ff[A] = ff[car[(A)]] = A", "no reduction at link 1")]
#[case("ff[(A)] = A = ff[A]", "no reduction at link 2")]
#[case("ff[((A · B) · C)] = ff[(A · Z)] = A", "no reduction at link 1")]
#[case("ff[(A)] = [F → B; T → ff[A]] = A", "no reduction at link 1")]
#[case("append[l; (C)] = append[(A); (B, C)] = (A, B, C)", "no reduction at link 1")]
#[case("factorial[0] = [T → 1; T → 0 · factorial[7]] = 1", "no reduction at link 1")]
#[case("down[3] = down[4] = B", "no reduction at link 1")]
#[case("down[3] = down[2] = B", "false at link 2")]
#[case("down[900000] = car[l] = A", "no reduction was found for link 1")]
fn the_same_value_is_not_enough(#[case] chain: &str, #[case] message: &str) {
    piped("test --reductions -", format!("{DEFINITIONS}\n{chain}")).fails(1, message);
}

#[test]
fn an_equation_need_be_no_reduction() {
    piped("test --reductions -", "car[(A)] = ff[A]").ok();
}

#[test]
fn an_argument_with_no_value_may_be_dropped_only_where_it_is_substituted() {
    let source = "k[x; y] = x\n[T → A; T → k[B; first[A]]] = [T → A; T → B] = A";
    piped("test --reductions -d memo8 -", source).ok();
    piped("test --reductions -d binary -", source).fails(1, "no reduction at link 1");
}
