//! The run-time routines, in parts. A program gets each part of which it mentions a label.
//!
//! The remark of a routine's first line may start with a heading, as `get[s; indicator]` does. The routine is then
//! the built-in function of that heading, or else one that only the functions in `library` can call.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembler::{self, Line};

/// In the order in which they lie in the memory. Every program has the first.
const TEXTS: [&str; 16] = [
    include_str!("storage.sap"),
    include_str!("failures.sap"),
    include_str!("calls.sap"),
    include_str!("equality.sap"),
    include_str!("properties.sap"),
    include_str!("print.sap"),
    include_str!("printer.sap"),
    include_str!("laws.sap"),
    include_str!("integers.sap"),
    include_str!("floats.sap"),
    include_str!("reader.sap"),
    include_str!("symbols.sap"),
    include_str!("names.sap"),
    include_str!("eval.sap"),
    include_str!("exits.sap"),
    include_str!("trace.sap"),
];
pub(crate) const LOADER: &str = include_str!("loader.sap");

/// Labels that are reached only in a program that has their part for some other reason.
const HOOKS: [&str; 11] =
    ["ASDATA", "CAUGHT", "PASS", "FLOATS", "FEQ", "FPLUS", "FDIFF", "FTIMES", "FQUOT", "FREM", "FPRINT"];

/// A routine that LISP can call.
pub(crate) struct Function {
    pub(crate) label: &'static str,
    pub(crate) heading: &'static str,
    /// It may call a compiled routine.
    pub(crate) calls_back: bool,
    /// In Memo 8 it takes its argument unevaluated.
    pub(crate) is_lazy: bool,
}

pub(crate) fn functions() -> &'static [Function] {
    static FUNCTIONS: OnceLock<Vec<Function>> = OnceLock::new();
    let function = |line: &'static str| {
        let label = line.split(' ').next().filter(|label| label.starts_with(char::is_alphabetic))?;
        let (before, after) = (line.find('[')?, line.find(']')?);
        let heading = &line[line[..before].rfind(' ')? + 1..=after];
        let (calls_back, is_lazy) = (line.ends_with("calls back"), line.contains("does not force"));
        Some(Function { label, heading, calls_back, is_lazy })
    };
    FUNCTIONS.get_or_init(|| TEXTS.iter().flat_map(|text| text.lines()).filter_map(function).collect())
}

/// The message of a limit, as it stands in the source.
pub(crate) fn message(printed: &str) -> Option<&'static str> {
    TEXTS
        .iter()
        .flat_map(|text| text.lines())
        .filter_map(|line| line.trim().strip_prefix("TXT "))
        .find(|&own| own == printed)
}

/// The parts that a program has so far.
pub(crate) struct Runtime {
    parts: [Vec<Line>; TEXTS.len()],
    is_linked: [bool; TEXTS.len()],
    /// The part of each label.
    homes: FxHashMap<String, usize>,
    /// The symbols that the program and its parts mention.
    mentioned: FxHashSet<String>,
}

impl Runtime {
    pub(crate) fn new() -> Self {
        let parts = TEXTS.map(assembler::parse);
        let labels = (0..)
            .zip(&parts)
            .flat_map(|(part, lines)| lines.iter().map(move |line| (line.label.clone(), part)));
        let mut runtime = Self {
            homes: labels.collect(),
            parts,
            is_linked: Default::default(),
            mentioned: FxHashSet::default(),
        };
        runtime.want("START");
        runtime
    }

    /// Every symbol of every part, which a program must not use for anything else.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().flatten().flat_map(|line| line.symbols().chain([line.label.as_str()]))
    }

    pub(crate) fn mentions(&self, symbol: &str) -> bool {
        self.mentioned.contains(symbol)
    }

    pub(crate) fn has(&self, label: &str) -> bool {
        self.homes.get(label).is_some_and(|&part| self.is_linked[part])
    }

    /// Adds the part that has the label, if any has, and those that it needs.
    pub(crate) fn want(&mut self, label: &str) {
        let mut waiting = vec![label.to_owned()];
        while let Some(symbol) = waiting.pop() {
            if self.mentioned.insert(symbol.clone())
                && let Some(&part) = self.homes.get(&symbol)
                && !std::mem::replace(&mut self.is_linked[part], true)
            {
                let symbols = self.parts[part].iter().flat_map(Line::symbols);
                waiting.extend(symbols.filter(|symbol| !HOOKS.contains(symbol)).map(str::to_owned));
            }
        }
    }

    /// The lines of the parts, and of the hooks that have none.
    pub(crate) fn lines(&self) -> Vec<Line> {
        let linked = self.parts.iter().zip(self.is_linked).filter(|&(_, is_linked)| is_linked);
        let mut lines: Vec<Line> =
            linked.flat_map(|(part, _)| std::iter::once(Line::remark("")).chain(part.clone())).collect();
        for hook in HOOKS.into_iter().filter(|hook| !self.has(hook)) {
            let (instead, remark) = match hook {
                "ASDATA" if self.has("NOFUNC") => ("EQU NOFUNC", "this program has no eval"),
                _ => ("EQU FINISH", "this program never comes here"),
            };
            lines.push(Line::new(hook, instead, remark));
        }
        lines
    }
}
