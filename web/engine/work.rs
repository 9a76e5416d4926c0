//! The program that a request is about, and how it is to be run.

use lisp704_core::{Options, Storage};
use lisp704_faults::Input;
use lisp704_views::DialectName;
use serde_json::Value;

pub(crate) struct Work<'a> {
    pub(crate) dialect: DialectName,
    pub(crate) source: &'a str,
    pub(crate) options: Options,
    /// What `read` takes.
    pub(crate) input: &'a str,
    /// The teacher's file, if the source is an answer to one.
    pub(crate) exercise: &'a str,
}

impl<'a> Work<'a> {
    pub(crate) fn of(request: &'a Value) -> Self {
        let [dialect, source, input, exercise] =
            ["dialect", "source", "input", "exercise"].map(|name| request[name].as_str().unwrap_or_default());
        let (dialect, mut options) = (dialect.parse().unwrap_or_default(), Options::default());
        // A browser's tab has less memory than a program of its own.
        (options.storage, options.limits.text) = (Storage::Words(30_000_000), 1 << 20);
        options.mode.strict = request["strict"] == true;
        options.mode.lenient = request["lenient"] == true && dialect == DialectName::Lisp15;
        Self { dialect, source, options, input, exercise }
    }

    pub(crate) fn input(&self) -> Input {
        let input = Input::default();
        input.add(self.input.lines().map(str::to_owned));
        input
    }
}
