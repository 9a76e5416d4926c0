//! What the tests share.

pub(crate) mod cases;
pub(crate) mod mutants;
pub(crate) mod outsider;
pub(crate) mod random;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use lisp704::{DialectName, Options, Outcome};
use proptest::test_runner::{Config, RngSeed};

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_lisp704");

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    /// Standard output, after a run that went well.
    #[track_caller]
    pub(crate) fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    pub(crate) fn fails(self, status: i32, message: &str) -> Self {
        assert_eq!(self.status, status, "{}", self.err);
        assert!(self.err.contains(message), "no {message:?} in:\n{}", self.err);
        self
    }
}

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub(crate) fn finish(command: &mut Command, input: &[u8]) -> Run {
    let piped = Stdio::piped;
    let mut child =
        command.env("COLUMNS", "100").stdin(piped()).stdout(piped()).stderr(piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    // The program may end without reading it all.
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().expect("ended by a signal"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs the program in the project's folder, with arguments as a shell would split them.
pub(crate) fn piped(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    finish(Command::new(PROGRAM).args(shlex::split(arguments).unwrap()).current_dir(root()), input.as_ref())
}

pub(crate) fn lisp704(arguments: &str) -> Run {
    piped(arguments, "")
}

pub(crate) fn outcomes(dialect: DialectName, source: &str, options: &Options) -> Vec<Outcome> {
    let answers = lisp704::run(dialect, source, options).unwrap_or_else(|error| panic!("{error}\n{source}"));
    answers.into_iter().map(|answer| answer.outcome).collect()
}

/// An answer, or why there is none.
pub(crate) fn said(outcome: &Outcome) -> String {
    outcome.diagnostic().map_or_else(
        || outcome.line().unwrap_or_default().to_owned(),
        |why| format!("no value: {}", why.message),
    )
}

/// The same cases at each run. `PROPTEST_CASES` asks for more.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |more| more.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(704), failure_persistence: None, ..Config::default() }
}
