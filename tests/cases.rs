//! The acceptance cases, under each way of running.

use std::path::PathBuf;

use rstest::rstest;

use crate::support::piped;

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
    let text = format!("\n{}", std::fs::read_to_string(file).unwrap());
    let cases: Vec<&str> = text.split("\n=== ").skip(1).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let (heading, rest) = case.split_once('\n').unwrap();
        let (source, rest) = rest.split_once("\n--- ").unwrap();
        let (verdict, expected) = rest.split_once('\n').unwrap_or((rest, ""));
        let run = piped(
            &format!("run --cases 300 {} {way} -", heading.split_once('|').map_or("", |(_, flags)| flags)),
            source,
        );
        let (status, words) = verdict.split_once('|').unwrap_or((verdict, ""));
        assert_eq!(
            (run.out.trim_end(), run.status.to_string().as_str()),
            (expected.trim_matches('\n'), status.trim()),
            "{heading}\n{}",
            run.err
        );
        assert!(
            words.split_whitespace().all(|word| run.err.to_lowercase().contains(&word.to_lowercase())),
            "{heading}\n{}",
            run.err
        );
    }
}
