//! From a program to the lines that the assembler takes.

mod data;
mod failures;
mod items;
mod laws;
mod layout;
mod lines;
mod names;
mod routine;
mod system;

use std::collections::BTreeSet;

use lisp704_core::inner::Subr;
use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::whole::{Whole, refusal};
use lisp704_core::text::Span;
use lisp704_core::{Arity, Diagnostic, ItemKind, Name, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembler::Line;
use crate::image::Image;
use crate::runtime::{self, Runtime};
use data::Data;
pub(crate) use items::item_label;

/// Most labels that are made here are one of these letters and a number.
const NUMBERED: &str = "CEGILNQRTW";

/// How wide the text over a routine or an item may be, and how many lines of it are shown.
const HEADING: (usize, usize) = (72, 24);

type Compiled<T = ()> = Result<T, Diagnostic>;

/// The lines of one routine.
struct Code {
    name: Option<Name>,
    is_delayed: bool,
    lines: Vec<Line>,
}

struct Compiler {
    /// The registers that are to be free, if the user has said.
    free: Option<u32>,
    whole: Whole,
    runtime: Runtime,
    /// The labels that the program has defined for the run-time.
    supplied: FxHashSet<&'static str>,
    data: Data,
    /// The label of each routine that has been mentioned, and those in the order of their first mention.
    labels: FxHashMap<RoutineId, String>,
    mentioned: Vec<RoutineId>,
    taken: FxHashSet<String>,
    /// The routines that stand for built-in functions and take their arguments as a list.
    variadic: FxHashSet<RoutineId>,
    code: Vec<Code>,
    /// The lines that give up for each cause, and their labels.
    failures: Vec<Line>,
    causes: FxHashMap<(String, bool), String>,
    /// The words of the items, routines, blocks and causes so far.
    code_words: usize,
    /// The blocks of temporary registers, and the length of the one that is shared.
    blocks: Vec<Line>,
    shared: usize,
    /// The most arguments of any call.
    most_arguments: usize,
    counts: BTreeSet<usize>,
    globals: Vec<Name>,
    next_label: usize,
    /// What is being compiled, for a refusal to point to.
    place: Span,
}

/// Compiles a program, and the functions that are `wanted` even if nothing calls them. So many registers are left `free`.
pub fn compile(mut whole: Whole, free: Option<u32>, wanted: &[Name]) -> Result<Image, Diagnostic> {
    crate::library::add_to(&mut whole)
        .map_err(|failure| refusal("the run-time", &failure.to_string(), Span::NOWHERE))?;
    let runtime = Runtime::new();
    let mut compiler = Compiler {
        free,
        whole,
        taken: runtime.symbols().chain(layout::LABELS).map(str::to_owned).collect(),
        code_words: 0,
        runtime,
        supplied: FxHashSet::default(),
        data: Data::default(),
        labels: FxHashMap::default(),
        mentioned: Vec::new(),
        failures: Vec::new(),
        causes: FxHashMap::default(),
        variadic: FxHashSet::default(),
        code: Vec::new(),
        blocks: Vec::new(),
        shared: 1,
        most_arguments: 3,
        counts: BTreeSet::new(),
        globals: Vec::new(),
        next_label: 0,
        place: Span::NOWHERE,
    };
    let mut functions = compiler.whole.functions.clone();
    let whole = &mut compiler.whole;
    functions
        .extend(wanted.iter().filter_map(|name| whole.library_value(name).filter(|_| !whole.defines(name))));
    for function in functions {
        compiler.entry(function)?;
    }
    if compiler.whole.evaluates {
        compiler.runtime.want("ASDATA");
    }
    let items = compiler.items()?;
    // What the run-time needs may be more routines, and those may need more of the run-time.
    while compiler.supply_runtime()? || compiler.code.len() < compiler.mentioned.len() {
        while let Some(&id) = compiler.mentioned.get(compiler.code.len()) {
            let code = compiler.routine(id)?;
            compiler.add_code(&code.lines)?;
            compiler.code.push(code);
        }
    }
    compiler.lay_out(items)
}

impl Compiler {
    fn refusal(&self, what: &str, why: &str) -> Diagnostic {
        refusal(what, why, self.place)
    }

    /// The remarks that show what the next lines come from.
    fn remarks(&self, item: &ItemKind) -> Vec<Line> {
        let text = self.whole.item_text(item, HEADING.0);
        let more = text.lines().nth(HEADING.1).map(|_| "...");
        text.lines().take(HEADING.1).chain(more).map(Line::remark).collect()
    }

    /// Takes room for some lines, and for the parts of the run-time that they mention.
    fn add_code(&mut self, lines: &[Line]) -> Compiled {
        for symbol in lines.iter().flat_map(Line::symbols) {
            self.runtime.want(symbol);
        }
        self.code_words += lines::size(lines);
        self.room().map(drop)
    }

    fn fresh_label(&mut self) -> String {
        self.next_label += 1;
        format!("L{}", self.next_label)
    }

    /// A routine's label: its name in six characters, as SAP requires, if it has one.
    fn label(&mut self, id: RoutineId) -> String {
        if let Some(label) = self.labels.get(&id) {
            return label.clone();
        }
        let name = self
            .whole
            .function(id)
            .name
            .map(|name| name.symbol().replace(|sign: char| !sign.is_ascii_alphanumeric(), ""));
        let stem = name
            .filter(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
            .unwrap_or_default();
        let is_numbered = |label: &str| {
            label.starts_with(|first| NUMBERED.contains(first)) && label[1..].parse::<u32>().is_ok()
        };
        let spellings = ["", "A", "B", "C", "D"]
            .map(|ending| format!("{}{ending}", &stem[..stem.len().min(6 - ending.len())]));
        let label = spellings
            .into_iter()
            .find(|label| !stem.is_empty() && !is_numbered(label) && self.taken.insert(label.clone()));
        let label = label.unwrap_or_else(|| format!("R{}", self.mentioned.len()));
        self.mentioned.push(id);
        self.labels.insert(id, label.clone());
        label
    }

    /// Where the routine of a function starts.
    fn entry(&mut self, function: Value) -> Compiled<String> {
        self.start_of(self.whole.routine_of(function))
    }

    /// That of a built-in function is in the run-time, or else is compiled from the library's definition.
    fn start_of(&mut self, id: RoutineId) -> Compiled<String> {
        let Some(subr) = self.whole.builtin(id) else { return Ok(self.label(id)) };
        if let Some(function) = runtime::functions().iter().find(|own| own.heading == subr.heading) {
            self.runtime.want(function.label);
            return Ok(function.label.to_owned());
        }
        let substitute = self.system_routine(subr.builtin.name)?;
        if matches!(subr.builtin.arity, Arity::AtLeast(_)) {
            self.variadic.insert(substitute);
        }
        Ok(self.label(substitute))
    }

    fn system_routine(&self, name: &str) -> Compiled<RoutineId> {
        let function = self.whole.system_function(name).map(|function| self.whole.routine_of(function));
        function.ok_or_else(|| self.refusal(&format!("`{name}`"), "the run-time has no routine for it"))
    }

    /// Whether a call of the routine may come to one that has been compiled.
    fn may_call_back(&self, id: RoutineId) -> bool {
        let is_leaf = |subr: &Subr| {
            !subr.effects.calls_back && runtime::functions().iter().any(|own| own.heading == subr.heading)
        };
        !self.whole.builtin(id).is_some_and(|subr| is_leaf(&subr))
    }

    /// The word that has this number in its decrement.
    fn count(&mut self, count: usize) -> String {
        self.counts.insert(count);
        format!("N{count}")
    }
}
