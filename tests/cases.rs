//! The acceptance cases, under each way of running.

use std::path::PathBuf;

use rstest::rstest;

use crate::support::cases;

#[rstest]
fn the_cases_pass(
    #[files("../tests/cases/*.cases")] file: PathBuf,
    #[values("", "--gc-stress", "--memory 704", "--engine compile", "--engine compile --gc-stress")]
    way: &str,
) {
    check(file, way);
}

/// These need more words than the 704 has.
#[rstest]
fn the_long_cases_pass(
    #[files("../tests/cases/long/*.cases")] file: PathBuf,
    #[values("--engine auto", "--engine interpret", "--engine compile")] way: &str,
) {
    check(file, way);
}

fn check(file: PathBuf, way: &str) {
    cases::read(&file).iter().for_each(|case| case.check(&case.run(way)));
}
