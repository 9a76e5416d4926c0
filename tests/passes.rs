//! What each analysis finds, and the terms and routines that `compile` prints.

use rstest::{Context, rstest};

use crate::support::{lisp704, piped};

/// What is found of the function `f`, which heads its routine.
fn facts(dialect: &str, source: &str) -> Vec<String> {
    let listing = piped(&format!("compile -d {dialect} --format routines --function f -"), source).ok();
    let heading = listing.lines().next().unwrap();
    heading.strip_prefix("f (").unwrap().trim_end_matches(')').split(", ").map(str::to_owned).collect()
}

fn finds(fact: &str, dialect: &str, source: &str) -> bool {
    facts(dialect, source).iter().any(|found| found == fact)
}

#[rstest]
#[case(true, "f[x] = [atom[x] → x; T → f[car[x]]]")]
#[case(true, "f[x] = g[x]\ng[y] = print[y]")]
#[case(true, "f[x] = [atom[x] → x; T → put[x; HUE; RED]]")]
#[case(true, "f[x] = maplist[x; λ[[y]; cons[x; y]]]")]
#[case(true, "f[x] = prog[[]; y := rplacd[x; y]]")]
#[case(true, "f[x] = g[x]\ng[y] = h[]\nh[] = y")]
#[case(true, "f[x] = g[λ[[y]; cons[x; y]]]\ng[h] = apply[h; list[A]]")]
#[case(false, "f[x] = g[λ[[]; y]]\ng[y] = y[]")]
#[case(false, "f[x] = rplaca[get[x; EXPR]; x]")]
#[case(false, "f[x] = g[]\ng[] = x")]
#[case(false, "f[x] = g[]\ng[] = prog[[]; x := A]")]
#[case(false, "f[x] = λ[[]; x]")]
#[case(false, "f[x] = eval[x]")]
#[case(false, "f[x] = x[]")]
#[case(false, "f[x] = undefined[x]")]
#[case(false, "f[x] = put[x; EXPR; (LAMBDA () 1)]")]
#[case(false, "f[x; y] = put[x; y; (LAMBDA () 1)]")]
fn a_function_is_sealed_if_nothing_can_see_its_variables(#[case] is_sealed: bool, #[case] source: &str) {
    assert_eq!(finds("sealed", "lisp15", source), is_sealed);
}

#[rstest]
#[case(false, "lisp", "f[x] = [x → f[F]; T → put[SKY; HUE; x]]")]
#[case(false, "lisp", "f[x] = g[x]\ng[y] = print[f[y]]")]
#[case(true, "lisp", "f[x] = g[x]\ng[y] = trace[y]")]
#[case(true, "lisp", "f[x] = apply[x; NIL]")]
#[case(true, "lisp", "f[x] = x[]")]
#[case(false, "lisp15", "f[x] = prog[[y]; y := x; remprop[y; HUE]]")]
#[case(true, "lisp15", "f[x] = remprop[x; APVAL]")]
#[case(false, "lisp15", "f[x] = prog[[]; y := x]")]
#[case(false, "lisp15", "f[x] = cset[Y; rplaca[x; get[x; HUE]]]")]
#[case(true, "lisp15", "f[x] = cset[x; A]")]
#[case(true, "lisp15", "f[x] = get[x; EXPR]")]
fn effects_are_followed_through_calls(#[case] disturbs: bool, #[case] dialect: &str, #[case] source: &str) {
    assert_eq!(finds("may disturb", dialect, source), disturbs);
}

#[rstest]
#[case("f[x; y] = combine[A; B]", &[])]
#[case("f[x; y] = [y = A → x; 1 → B]", &["needs s1"])]
#[case("f[x; y] = [y = x → A; 1 → B]", &["needs s1", "needs s0"])]
#[case("f[x; y] = g[y; x]\ng[p; q] = [q = A → p; 1 → B]", &["needs s0"])]
fn an_argument_is_evaluated_early_only_in_the_order_of_demand(#[case] source: &str, #[case] needs: &[&str]) {
    let mut found = facts("memo8", source);
    found.retain(|fact| fact.starts_with("needs"));
    assert_eq!(found, needs);
}

#[rstest]
#[case(Some("small"), "f[x] = cons[cadr[x]; null[x]]")]
#[case(Some("a small loop"), "f[x] = [atom[x] → x; T → f[car[x]]]")]
#[case(None, "f[x] = [atom[x] → x; T → cons[f[car[x]]; x]]")]
#[case(None, "f[x] = x[A]")]
fn a_function_is_small_if_it_needs_no_call(#[case] size: Option<&str>, #[case] source: &str) {
    assert_eq!(facts("lisp", source).iter().find(|fact| fact.contains("small")).map(String::as_str), size);
}

#[rstest]
#[case::subst(
    "lisp",
    "f[x; y; z] = [atom[z] → [eq[z; y] → x; T → z]; T → cons[f[x; y; car[z]]; f[x; y; cdr[z]]]]"
)]
#[case::closure("lisp", "f[l; y] = maplist[l; λ[[z]; cons[y; plus[car[z]; 1]]]]\nf[(1); A]")]
#[case::delayed("memo8", "f[x; y] = [x = A → y; 1 → f[first[x]; rest[y]]]")]
#[case::sealed(
    "lisp15",
    "(DEFUN F (L) (PROG (N) (SETQ N 0) A (COND ((NULL L) (RETURN N))) (SETQ L (CDR L)) (SETQ N (ADD1 N)) (GO A)))"
)]
#[case::dynamic("lisp15", "(DEFUN F (X) (G))\n(DEFUN G () X)")]
#[case::lenient("lisp15 --lenient", "(DEFUN F (X) (COND (Y (CAR))))")]
fn listings(#[case] dialect: &str, #[case] source: &str, #[context] context: Context) {
    let listing = |format| piped(&format!("compile -d {dialect} --format {format} -"), source).ok();
    insta::assert_snapshot!(
        context.description.unwrap(),
        [source, &listing("terms"), &listing("routines")].join("\n\n")
    );
}

#[test]
fn a_listing_runs_nothing() {
    let listing = lisp704("compile --format routines -e 'x = print[LOUD]' -e 'label[f; λ[[]; f[]]][]'").ok();
    assert!(
        listing.contains(":= built-in print") && !listing.lines().any(|line| line == "LOUD"),
        "{listing}"
    );
}

#[rstest]
fn a_deep_expression_can_be_listed(#[values("terms", "routines")] format: &str) {
    let source = format!("f[x] = {}x{}", "car[".repeat(5000), "]".repeat(5000));
    assert!(piped(&format!("compile --format {format} -"), source).ok().lines().count() > 4000);
}

#[rstest]
#[case("apend", "did you mean `append`?")]
#[case("print", "it is built in")]
fn a_function_with_no_routine_is_refused(#[case] name: &str, #[case] hint: &str) {
    lisp704(&format!("compile --format terms --function {name} -e A")).fails(2, hint);
}
