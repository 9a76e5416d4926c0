//! Looking at a run: backtraces, the last steps, breaks, and the profile.

use rstest::rstest;

use crate::support::piped;

const WALK: &str = "walk[x] = cons[car[car[x]]; walk[cdr[x]]]\nwalk[((A), KRYPTON)]";

/// The notes of a run that fails, without their places.
fn notes(flags: &str, source: &str) -> Vec<String> {
    let note = |line: &str| Some(line.split_once("= note: ")?.1.split(", called at").next()?.to_owned());
    piped(&format!("{flags} -"), source).err.lines().filter_map(note).collect()
}

#[rstest]
#[case::recursion("", WALK, &["in `walk[(KRYPTON)]`", "in `walk[((A), KRYPTON)]`"])]
#[case::tail_calls("", "f[x] = g[cdr[x]]\ng[x] = car[x]\nf[(A)]", &["in `g[NIL]`", "in `f[(A)]`"])]
#[case::assigned("", "f[x] = prog[[]; x := B; car[x]]\nf[A]", &["in `f[A]`"])]
#[case::function("", "f[g] = g[A; B]\nf[append]", &["in `append[A; B]`", "in `f[append]`"])]
#[case::after_an_effect("", "put[S; P; B]\nf[x] = car[x]\nf[get[S; P]]", &["in `f[B]`"])]
#[case::a_constant("", "f[x] = car[x]\nk = f[A]", &["in `f[A]`"])]
#[case::substituted("-d memo8", "f[x; y] = first[x]\nf[first[(A)]; rest[(B)]]", &["in `f[A; rest[(B)]]`"])]
#[case::strings("-d linear", "f[x] = f[rest[x]]\nf[A]", &["in `f[⋀]`", "in `f[A]`"])]
#[case::symbol("-d lisp15", "(DEFUN G (X) (CAR X)) (DEFUN H (K) (K 'A)) (H 'G)", &["in `g[A]`", "in `h[G]`"])]
#[case::counter("-d lisp15", "(CSETQ N 0) (DEFUN G (X) (CAR X)) (CSETQ N (ADD1 N)) (G (CSETQ N (ADD1 N)))", &["in `g[2]`"])]
fn each_call_has_its_arguments(
    #[case] flags: &str,
    #[case] source: &str,
    #[case] expected: &[&str],
    #[values("--engine interpret", "--engine compile", "--gc-stress")] way: &str,
) {
    assert_eq!(notes(&format!("{flags} {way}"), source), expected);
}

#[test]
fn what_was_printed_and_read_is_so_only_once() {
    let run = piped("-e 'f[x] = car[print[x]]' -e 'f[read[]]' -e 'read[]'", "A\nB\n").fails(1, "in `f[A]`");
    assert_eq!(run.out, "A\nundefined\nB\n");
}

#[test]
fn a_long_backtrace_is_shortened_both_ways() {
    let source =
        format!("f[n; x] = [n = 0 → car[A]; T → cons[x; f[n − 1; x]]]\nf[5000; ({}A)]", "A, ".repeat(500));
    let notes = notes("", &source);
    assert!(notes[0].starts_with("in `f[0; (A, A,") && notes[8].starts_with("in `f[5000; "), "{notes:?}");
    assert_eq!(notes[5], "… through 4993 more calls");
    assert!(notes.iter().all(|note| note.chars().count() < 80), "{notes:?}");
}

#[rstest]
#[case::steps("--max-steps 9999", "h[x] = f[x]\nf[x] = g[x]\ng[x] = f[x]\nh[A]", "`f` and `g`")]
#[case::depth("--max-depth 500000", "f[x] = cons[x; f[x]]\nf[A]", "`f`")]
#[case::late("--max-steps 500000", "w[n] = [n = 0 → f[A]; T → w[n − 1]]\nf[x] = f[x]\nw[30000]", "`f`")]
fn a_limit_says_what_was_repeating(#[case] flags: &str, #[case] source: &str, #[case] names: &str) {
    assert_eq!(notes(flags, source)[0], format!("the calls of {names} were repeating"));
}

#[test]
fn the_last_steps_lead_to_the_failure() {
    let run =
        piped("steps --last 2 -", "f[n] = [n = 0 → car[A]; T → f[n − 1]]\nf[5000]").fails(1, "in `f[0]`");
    assert_eq!(run.out, "… the last of 25005 steps\n= [T → car[A]; T → f[0 − 1]]\n= car[A]\n= undefined\n");
    assert_eq!(piped("steps --last 99 -", WALK).out, piped("steps -", WALK).out);
}

#[test]
fn the_profile_gives_each_function_its_own_share() {
    let source = "dup[x] = [atom[x] → x; T → cons[car[x]; cons[car[x]; dup[cdr[x]]]]]\nf[x] = cons[x; dup[x]]\nf[(A, B)]";
    let run = piped("--profile --ascii -", source);
    let cells = |line: &str| Vec::from_iter(line.split(['|', ' ']).filter(|cell| !cell.is_empty())).join(" ");
    let rows: Vec<String> = run.err.lines().filter(|line| line.starts_with("| ")).map(cells).collect();
    assert_eq!(rows, ["function calls steps words", "dup 3 3 4", "f 1 1 1"]);
    assert_eq!(run.ok(), "((A, B), A, A, B, B)\n");
}

fn at_a_break(flags: &str, entries: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(crate::support::PROGRAM);
    command.arg("repl").args(flags.split_whitespace()).env("HOME", folder.path()).env("TERM", "xterm");
    let run = crate::support::finish(&mut command, entries.as_bytes());
    run.out.lines().skip(1).map(|line| line.split("; `:help`").next().unwrap().to_owned() + "\n").collect()
}

#[test]
fn a_break_shows_the_variables_and_evaluates_with_them() {
    let entries = "f[x] = [null[x] → END; T → f[cdr[x]]]\n:break f\nf[(A)]\ncar[x]\ncar[car[x]]\n:continue\n:where\n:step\n:next\n:help\n:c\nf[(A, B)]\n:run\n:break\nf[(A)]";
    insta::assert_snapshot!(at_a_break("", entries));
}

#[rstest]
#[case("lisp", "g[x] = car[x]", "g[(A)]", "cdr[x]", "NIL")]
#[case("memo8", "g[x] = first[x]", "g[(A)]", "rest[x]", "⋀")]
#[case("linear", "g[x] = first[x]", "g[AB]", "rest[x]", "B")]
#[case("lisp15", "(DEFUN G (X) (CAR X))", "(G '(A))", "(CDR X)", "NIL")]
#[case("evalquote", "DEFINE (((G (LAMBDA (X) (CAR X)))))", "G ((A))", "cdr[x]", "NIL")]
fn every_dialect_has_breaks(
    #[case] dialect: &str,
    #[case] definition: &str,
    #[case] call: &str,
    #[case] aside: &str,
    #[case] value: &str,
) {
    let out = at_a_break(
        &format!("-d {dialect}"),
        &format!("{definition}\n:break g\n{call}\n{aside}\n:c\n{call}\n:abort\n:break\n{call}"),
    );
    assert_eq!(out.matches("stopped at g[").count(), 2, "{out}");
    assert!(
        out.contains(&format!("\n{value}\nA\n")) && out.ends_with("there are no breaks now\nA\n"),
        "{out}"
    );
}
