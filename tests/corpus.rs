//! Each program of the corpus checks itself, but for the system, which prints only what it is asked.

use std::path::PathBuf;

use rstest::rstest;

use crate::support::{lisp704, piped};

#[rstest]
fn its_equations_hold(
    #[files("../corpus/*/*")]
    #[exclude("system")]
    file: PathBuf,
    #[values("", "--gc-stress", "--memory 704", "--engine compile", "--engine compile --gc-stress")]
    way: &str,
) {
    let report = lisp704(&format!("test --cases 300 {way} {file:?}"));
    assert!(!report.err.contains("warning"), "{}", report.err);
    let report = report.ok();
    assert!(report.contains(" passed, 0 failed") && !report.starts_with("0 "), "{report}");
}

#[rstest]
fn it_is_built_in(#[files("../corpus/*/*")] file: PathBuf) {
    let name = format!(
        "{}/{}",
        file.parent().unwrap().file_name().unwrap().display(),
        file.file_name().unwrap().display()
    );
    assert_eq!(lisp704(&format!("examples {name}")).ok(), std::fs::read_to_string(file).unwrap());
}

#[test]
fn a_false_equation_is_shown_with_both_sides() {
    let run = piped("test -", "car[(A)] = A\ncdr[(A, B)] = B\n").fails(1, "<stdin>:2:1");
    assert!(run.err.contains("expected: B") && run.err.contains("actual: (B)"), "{}", run.err);
    assert_eq!(run.out, "1 passed, 1 failed, in 1 source\n");
}
