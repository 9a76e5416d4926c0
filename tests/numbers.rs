//! Arithmetic is exact on both sides of every boundary of the representation, in every engine.

use lisp704::core::{Engine, Storage};
use lisp704::{DialectName, Options};
use num_bigint::BigInt;
use rstest::rstest;

use crate::support::{lisp704, outcomes, piped, said};

/// The integers around the ends of a field, a full word, a double, a host's word and two of them.
fn boundaries() -> Vec<BigInt> {
    let near = |power: u32| (-1..=1).map(move |offset| (BigInt::from(1) << power) + offset);
    let positive = [1, 15, 30, 31, 35, 53, 62, 63, 64, 128].into_iter().flat_map(near);
    positive.flat_map(|integer| [-&integer, integer]).chain([0, 7, 1_000_003].map(BigInt::from)).collect()
}

fn list<T: ToString>(elements: impl IntoIterator<Item = T>) -> String {
    format!("({})", elements.into_iter().map(|element| element.to_string()).collect::<Vec<_>>().join(", "))
}

fn answers(source: &str, engine: Engine, storage: Storage, gc_stress: bool) -> Vec<String> {
    let mut options = Options::default();
    (options.engine, options.storage, options.gc_stress) = (engine, storage, gc_stress);
    outcomes(DialectName::Lisp, source, &options).iter().map(said).collect()
}

const ALL_OF: &str = "[y = 0 → NIL; T → list[x / y; rem[x; y]]]; x + y; x − y; x · y; x < y; x > y; x = y";

fn all_of(x: &BigInt, y: &BigInt) -> String {
    let division = if y.bits() == 0 { "NIL".to_owned() } else { list([x / y, x % y]) };
    let truths = [x < y, x > y, x == y].map(|holds| if holds { "T" } else { "F" }.to_owned());
    list([division].into_iter().chain([x + y, x - y, x * y].map(|it| it.to_string())).chain(truths))
}

#[rstest]
#[case::stored("g[x; y] = list[ALL]")]
#[case::just_computed("g[a; b] = λ[[x; y]; list[ALL]][a + 1 − 1; −[−b]]")]
#[case::kept_in_a_loop(
    "g[x; y] = prog[[n]; n := 2; L: [n = 0 → return[list[ALL]]]; x := −x; y := y · 1; n := n − 1; go[L]]"
)]
fn integers_agree_with_num_bigint(
    #[case] definition: &str,
    #[values(Engine::Interpret, Engine::Compile)] engine: Engine,
) {
    let all = boundaries();
    let mut source = definition.replace("ALL", ALL_OF);
    source += &format!("\nall = {}\nrow[x] = maplist[all; λ[[l]; g[x; car[l]]]]\n", list(&all));
    source.extend(all.iter().map(|x| format!("row[{x}]\n")));
    let expected: Vec<String> = all.iter().map(|x| list(all.iter().map(|y| all_of(x, y)))).collect();
    assert_eq!(answers(&source, engine, Storage::default(), false), expected);
}

#[rstest]
#[case(Engine::Interpret, Storage::Ibm704, false)]
#[case(Engine::Interpret, Storage::default(), false)]
#[case(Engine::Compile, Storage::default(), false)]
#[case(Engine::Compile, Storage::Words(20_000), false)]
#[case(Engine::Compile, Storage::default(), true)]
fn constant_operands_do_too(#[case] engine: Engine, #[case] storage: Storage, #[case] gc_stress: bool) {
    let all = boundaries();
    for y in all.iter().step_by(if gc_stress { 9 } else { 1 }) {
        let body = ALL_OF.replace('y', &format!("[{y}]"));
        let source = format!("g[x] = list[{body}]\nmaplist[{}; λ[[l]; g[car[l]]]]", list(&all));
        assert_eq!(
            answers(&source, engine, storage, gc_stress)[0],
            list(all.iter().map(|x| all_of(x, y))),
            "{y}"
        );
    }
}

/// The pinned 704 has the built-in functions do everything.
#[rstest]
fn floats_and_faults_are_as_the_built_in_functions_have_them(
    #[values(
        "x + y",
        "x − y",
        "x · y",
        "x / y",
        "rem[x; y]",
        "x < y",
        "x ≥ y",
        "x = y",
        "abs[x]",
        "−x",
        "x^2"
    )]
    formula: &str,
    #[values(Engine::Interpret, Engine::Compile)] engine: Engine,
) {
    let all =
        "0 -0.0 3 3.0 -2.5 1e308 5e-324 9007199254740993 9007199254740992.0 1e20 100000000000000000000 A";
    let mut source = format!(
        "g[x; y] = cons[{formula}; numberp[x]]\nh[a; b] = λ[[x; y]; cons[{formula}; numberp[x]]][a · 1; b · 1]\n"
    );
    for x in all.split(' ') {
        source.extend(all.split(' ').map(|y| format!("g[{x}; {y}]\nh[{x}; {y}]\n")));
    }
    let expected = answers(&source, Engine::Interpret, Storage::Ibm704, false);
    assert_eq!(answers(&source, engine, Storage::default(), false), expected);
}

#[rstest]
#[case("1e300 / 10^400", "1e-100")]
#[case("10^400 / 1e300", "1e100")]
#[case("2^1100 · 2.0^-1070", "1073741824.0")]
#[case("2^1024 − 2.0^1023", "8.98846567431158e307")]
#[case("rem[2^1100 + 1; 2.0]", "1.0")]
#[case("0.0 · 10^400", "0.0")]
fn a_float_meets_an_integer_beyond_its_range(#[case] formula: &str, #[case] value: f64) {
    let answer: f64 = lisp704(&format!("-e '{formula}'")).ok().trim().parse().unwrap();
    assert!((answer - value).abs() <= value.abs() * 4e-16, "{answer}");
}

#[rstest]
#[case::small("s + 1", "0", "interpret")]
#[case::small("s + 1", "0", "compile")]
#[case::wide("s + 5000000000", "0", "compile")]
#[case::float("s · 0.5 + 1.5", "0.0", "compile")]
fn a_loop_over_numbers_takes_no_words(#[case] next: &str, #[case] first: &str, #[case] engine: &str) {
    let source = format!("l[n; s] = [n = 0 → s; T → l[n − 1; {next}]]\nl[100000; {first}]");
    let run = piped(&format!("--json --engine {engine} -"), source).ok();
    let answer: serde_json::Value = serde_json::from_str(run.lines().last().unwrap()).unwrap();
    assert!(answer["words"].as_u64().unwrap() < 10, "{answer}");
}

#[rstest]
fn numbers_survive_reclamations_among_scattered_pairs(#[values("interpret", "compile")] engine: &str) {
    let source = "big = 3^300
        keep[n; l] = [n = 0 → l; T → keep[n − 1; cons[car[list[list[n · 5000000000; n · 0.5; big · n]; big + n; n]]; l]]]
        sum[l; s] = [null[l] → s; T → sum[cdr[l]; s + caar[l] / 5000000000 + cadar[l] · 2 + caddar[l] / big]]
        again[k; s] = [k = 0 → s; T → again[k − 1; sum[keep[30000; NIL]; s]]]
        again[8; 0]";
    assert_eq!(
        piped(&format!("--engine {engine} -"), source).ok(),
        format!("{}.0\n", 8 * 3 * 15_000 * 30_001_u64)
    );
}

#[test]
fn the_beginning_of_a_large_integer_is_exact() {
    for (formula, start) in [("10^5000", "1000"), ("10^5000 − 1", "9999"), ("1 − 10^5000", "-999")] {
        let reason = lisp704(&format!("-e 'car[{formula}]'")).fails(1, "…").err;
        assert!(reason.contains(&format!("the number {start}{}", start[3..].repeat(70))), "{reason}");
    }
}

#[rstest]
fn traced_arithmetic_is_called(#[values("interpret", "compile")] engine: &str) {
    let run = piped(&format!("--engine {engine} -"), "g[x] = cons[trace[(PLUS)]; x + 1]\ng[2]");
    assert_eq!(run.err, "plus[2; 1]\nplus = 3\n");
}

#[rstest]
#[case("3^100000000")]
#[case("λ[[x]; x · x][2^30000000 − 1]")]
fn one_large_product_or_power_meets_the_limit_of_steps(#[case] item: &str) {
    piped("--max-digits 100000000 --max-steps 1000000 -", format!("numberp[{item}]")).fails(3, "steps");
}

#[test]
fn a_product_in_pieces_is_exact() {
    // The remainders are those of the factors' remainders, which need no large product.
    let source = "x = 3^700001 − 5\ny = 1 − 2^1100000\nz = 2^2500000 + 7\np = 1000000007
        same[m; n] = rem[m · n; p] = rem[rem[m; p] · rem[n; p]; p]
        list[same[x; y]; same[x; x]; same[y; z]; rem[(−2)^1100001; p] = rem[2 · y − 2; p]]";
    assert_eq!(piped("--max-digits 2000000 -", source).ok(), "(T, T, T, T)\n");
}

#[test]
fn a_small_memory_keeps_large_integers_in_adjoining_words() {
    let source = "f[n; a] = [n = 0 → a; T → f[n − 1; n · a]]\nrem[f[3000; 1]; 3001]";
    let run = piped("--memory 30000 --stats -", source);
    let words: u64 = run.err.split_whitespace().nth(3).unwrap().parse().unwrap();
    assert!(run.out == "3000\n" && words < 1_000_000, "{run:?}");
}
