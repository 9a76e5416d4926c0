//! The files of acceptance cases.

use std::path::Path;

use super::{Run, piped};

pub(crate) struct Case {
    pub(crate) heading: String,
    pub(crate) source: String,
    verdict: String,
    expected: String,
}

pub(crate) fn read(file: &Path) -> Vec<Case> {
    let text = format!("\n{}", std::fs::read_to_string(file).unwrap());
    let case = |case: &str| {
        let (heading, rest) = case.split_once('\n').unwrap();
        let (source, rest) = rest.split_once("\n--- ").unwrap();
        let (verdict, expected) = rest.split_once('\n').unwrap_or((rest, ""));
        let [heading, source, verdict, expected] = [heading, source, verdict, expected].map(str::to_owned);
        Case { heading, source, verdict, expected }
    };
    let cases: Vec<Case> = text.split("\n=== ").skip(1).map(case).collect();
    assert!(!cases.is_empty());
    cases
}

impl Case {
    pub(crate) fn run(&self, way: &str) -> Run {
        let flags = self.heading.split_once('|').map_or("", |(_, flags)| flags);
        let (command, flags) =
            flags.trim().strip_prefix("test").map_or(("run", flags), |flags| ("test", flags));
        let cases = if command == "test" { 3000 } else { 300 };
        piped(&format!("{command} --cases {cases} {flags} {way} -"), &self.source)
    }

    pub(crate) fn check(&self, run: &Run) {
        let (status, words) = self.verdict.split_once('|').unwrap_or((&self.verdict, ""));
        let report = format!("{}\n{}", self.heading, run.err);
        // Three dots stand for any output.
        let expected = Some(self.expected.trim_matches('\n')).filter(|&own| own != "...");
        assert_eq!(
            (run.out.trim_end(), run.status.to_string().as_str()),
            (expected.unwrap_or(run.out.trim_end()), status.trim()),
            "{report}"
        );
        assert!(
            words.split_whitespace().all(|word| run.err.to_lowercase().contains(&word.to_lowercase())),
            "{report}"
        );
    }
}
