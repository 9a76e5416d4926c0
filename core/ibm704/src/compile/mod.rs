//! From a program to the lines that the assembler takes.

mod data;
mod items;
mod layout;
mod lines;
mod routine;
mod system;

use std::collections::BTreeSet;

use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::whole::{NO_EVAL, Part, Whole};
use lisp704_core::inner::{Resource, Subr};
use lisp704_core::text::Span;
use lisp704_core::{Arity, Diagnostic, ItemKind, Name, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assembler::{self, Line};
use crate::image::Image;
use data::Data;
pub(crate) use items::item_label;

const RUNTIME: &str = include_str!("../runtime.sap");
const LIBRARY: &str = include_str!("../library.lisp");
const FREE_REGISTERS: u32 = 15_000;
/// Most labels that are made here are one of these letters and a number.
const NUMBERED: &str = "CGILNQRTW";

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
    free_registers: usize,
    whole: Whole,
    runtime: Vec<Line>,
    data: Data,
    /// The label of each routine that has been mentioned, and those in the order of their first mention.
    labels: FxHashMap<RoutineId, String>,
    mentioned: Vec<RoutineId>,
    taken: FxHashSet<String>,
    /// The routines that stand for built-in functions, and those of them that take their arguments as a list.
    substitutes: FxHashMap<&'static str, RoutineId>,
    variadic: FxHashSet<RoutineId>,
    code: Vec<Code>,
    /// The words of the run-time routines, and of the items, routines and blocks so far.
    code_words: usize,
    /// The blocks of temporary registers, and the length of the one that is shared.
    blocks: Vec<Line>,
    shared: usize,
    /// The most arguments of any call.
    most_arguments: usize,
    counts: BTreeSet<usize>,
    globals: Vec<Name>,
    has_arithmetic: bool,
    next_label: usize,
    /// What is being compiled, for a refusal to point to.
    place: Span,
}

/// Compiles a program, and the functions that are `wanted` even if nothing calls them. So many registers are left `free`.
pub fn compile(whole: Whole, free: Option<u32>, wanted: &[Name]) -> Result<Image, Diagnostic> {
    let runtime = assembler::parse(RUNTIME);
    let used = runtime
        .iter()
        .flat_map(|line| [&line.label, &line.fields])
        .flat_map(|text| text.split(|sign: char| !sign.is_alphanumeric()));
    let mut compiler = Compiler {
        free_registers: free.unwrap_or(FREE_REGISTERS) as usize,
        whole,
        taken: used.chain(layout::LABELS).map(str::to_owned).collect(),
        code_words: lines::size(&runtime),
        runtime,
        data: Data::default(),
        labels: FxHashMap::default(),
        mentioned: Vec::new(),
        substitutes: FxHashMap::default(),
        variadic: FxHashSet::default(),
        code: Vec::new(),
        blocks: Vec::new(),
        shared: 1,
        most_arguments: 3,
        counts: BTreeSet::new(),
        globals: Vec::new(),
        has_arithmetic: false,
        next_label: 0,
        place: Span::NOWHERE,
    };
    let mut functions = compiler.whole.functions.clone();
    functions.extend(wanted.iter().filter_map(|name| compiler.whole.library_value(name)));
    for function in functions {
        compiler.entry(function)?;
    }
    let items = compiler.items()?;
    while let Some(&id) = compiler.mentioned.get(compiler.code.len()) {
        let code = compiler.routine(id)?;
        compiler.take_room(lines::size(&code.lines))?;
        compiler.code.push(code);
    }
    compiler.lay_out(items)
}

impl Compiler {
    fn refusal(&self, what: &str, why: &str) -> Diagnostic {
        lisp704_core::inner::whole::refusal(what, why, self.place)
    }

    /// The remarks that show what the next lines come from.
    fn remarks(&self, item: &ItemKind) -> Vec<Line> {
        let text = self.whole.item_text(item, HEADING.0);
        let more = text.lines().nth(HEADING.1).map(|_| "...");
        text.lines().take(HEADING.1).chain(more).map(Line::remark).collect()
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

    /// Where the routine of a function starts, or of a built-in function.
    fn entry(&mut self, function: Value) -> Compiled<String> {
        let Part::Builtin(subr) = self.whole.part(function) else {
            return Ok(self.label(self.whole.routine_of(function)));
        };
        // A run-time routine has the heading of its function for a remark.
        if let Some(first) = self.runtime.iter().find(|line| line.remark.starts_with(subr.heading)) {
            self.has_arithmetic |= subr.numeric.is_some();
            return Ok(first.label.clone());
        }
        let name = subr.builtin.name;
        if !self.substitutes.contains_key(name) {
            let id =
                self.whole.add_substitute(&Name::new(name), LIBRARY).ok_or_else(|| self.lacking(&subr))?;
            if matches!(subr.builtin.arity, Arity::AtLeast(_)) {
                self.variadic.insert(id);
            }
            self.substitutes.insert(name, id);
        }
        Ok(self.label(self.substitutes[name]))
    }

    /// The refusal of a built-in function that has no routine.
    fn lacking(&self, Subr { builtin, effects, .. }: &Subr) -> Diagnostic {
        let why = match effects {
            _ if effects.calls_back => {
                return self.refusal("the built-in `eval` of a computed form", NO_EVAL);
            }
            _ if effects.touches(Resource::Input) => {
                "the compiled program has no reader, and makes no new symbols"
            }
            _ if effects.touches(Resource::Traces) => "the compiled program keeps no account of its calls",
            _ => "the compiled program has no routine for it",
        };
        self.refusal(&format!("`{}`", builtin.name), why)
    }

    /// The word that has this number in its decrement.
    fn count(&mut self, count: usize) -> String {
        self.counts.insert(count);
        format!("N{count}")
    }

    /// The base register of a name whose value changes as the program runs.
    fn global(&mut self, name: &Name) -> Compiled<String> {
        let known = self.globals.iter().position(|own| own == name);
        let label = format!("G{}", known.unwrap_or(self.globals.len()));
        if known.is_none() {
            self.globals.push(name.clone());
            let first = self.whole.first_value(name);
            let pointer = self.pointer(first)?;
            self.data.hold(&label, &pointer, &format!("the value of {name}"));
        }
        Ok(label)
    }
}
