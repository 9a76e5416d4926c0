//! Running a program item by item.

mod advice;
mod checks;
mod inner;
mod listing;
mod slips;
mod unbound;

use std::rc::Rc;

use crate::code::backend::Backend;
use crate::dialect::{self, read_program};
use crate::law::Search;
use crate::program::{ItemKindInner, Stream};
use crate::run::MachineInner;
use crate::run::console::Cursor;
use crate::steps::{Watcher, reduce};
use crate::text::doubts::Doubts;
use crate::text::{Notation, Sources, Span};
use crate::{
    Diagnostic, Dialect, Expr, Failure, Host, Item, ItemKind, Limit, Machine, Name, Options, Program,
    Statistics, Value, deeper, with_large_stack,
};
pub use checks::{FalseLink, Flaw};
pub use inner::{AnswerInner, SessionInner};
pub use listing::Listings;

type Watching<'a> = Option<&'a mut dyn Watcher>;

/// What became of an item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A definition or a command was carried out.
    Done,
    /// A definition or a command had no value, and changed nothing.
    NotDone(Diagnostic),
    /// An expression has this value.
    Value(String),
    /// An equation, a claim, a chain or a law is true or false.
    Verdict {
        /// Whether it is true.
        holds: bool,
        /// That, in the dialect's words.
        text: String,
        /// Its right side, shortened, or `undefined`. Of a chain, this is the first false link's;
        /// of a law, its value in the counterexample, or empty if there is none.
        expected: String,
        /// Its left side, shortened, or `undefined`.
        actual: String,
    },
    /// An expression is undefined.
    Undefined(Diagnostic),
    /// A limit was hit.
    Limit(Limit, Diagnostic),
}

impl Outcome {
    /// The line that `run` prints for it, if any.
    pub fn line(&self) -> Option<&str> {
        match self {
            Self::Value(text) | Self::Verdict { text, .. } => Some(text),
            Self::Undefined(_) => Some("undefined"),
            _ => None,
        }
    }

    /// What went wrong, if anything.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Self::NotDone(diagnostic) | Self::Undefined(diagnostic) | Self::Limit(_, diagnostic) => {
                Some(diagnostic)
            }
            _ => None,
        }
    }
}

/// An item's outcome and its cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// What became of the item.
    pub outcome: Outcome,
    /// Where the item is.
    pub span: Span,
    /// What it cost.
    pub cost: Statistics,
    #[doc(hidden)]
    pub inner: Findings,
}

/// What is found out about an item beside its outcome.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub false_link: Option<FalseLink>,
    /// For a true claim, why its expression has no value.
    pub failure: Option<Failure>,
    /// For a law, what the search for a counterexample came to.
    pub search: Option<Box<Search>>,
    /// What is probably a mistake, though the item has its outcome.
    pub warnings: Vec<Diagnostic>,
}

/// A machine with the sources that it has read. Definitions last from one item to the next.
pub struct Session {
    dialect: &'static dyn Dialect,
    machine: Machine,
    sources: Sources,
    /// Every item read, since a law is tried on the atoms that they mention.
    items: Vec<Item>,
    /// Every item that has been run, with its steps, so that the run can be repeated.
    history: Vec<(Item, Notation, u64)>,
    /// The sources, in a dialect whose programs may read on in theirs.
    streams: Vec<Rc<Stream>>,
    doubts: Doubts,
    names: unbound::Names,
    definitions: slips::Definitions,
    /// The free registers with which each expression starts, if they are to be few.
    free: Option<u32>,
    last_value: Option<Value>,
    abridges: bool,
    has_backend: bool,
}

/// Only a build that can compile takes its stack in advance.
fn on_stack<T>(has_backend: bool, work: impl FnOnce() -> T) -> T {
    if has_backend { with_large_stack(work) } else { deeper(work) }
}

impl Session {
    /// A session with the dialect's library loaded. It fails if the memory is too small for that,
    /// or if the dialect's rules cannot be followed.
    pub fn new(dialect: &'static dyn Dialect, options: Options, host: Box<dyn Host>) -> Result<Self, Limit> {
        let machine = deeper(|| dialect::machine(dialect, options, host))?;
        Ok(Self {
            dialect,
            machine,
            sources: Sources::default(),
            items: Vec::new(),
            history: Vec::new(),
            streams: Vec::new(),
            doubts: Doubts::default(),
            names: unbound::Names::default(),
            definitions: slips::Definitions::default(),
            free: None,
            last_value: None,
            abridges: false,
            has_backend: false,
        })
    }

    /// Reads a source, which messages will call `name`.
    pub fn read(&mut self, name: &str, text: &str) -> Program {
        self.read_as(self.dialect, name, text)
    }

    /// The same, by the syntax of a dialect that has this one's forms.
    #[doc(hidden)]
    pub fn read_as(&mut self, dialect: &dyn Dialect, name: &str, text: &str) -> Program {
        on_stack(self.has_backend, || {
            let kept = Some((&mut self.sources, name));
            let mut program = read_program(dialect, self.machine.options(), text, kept);
            program.warnings.extend(self.doubts.check(&program.items, &self.sources));
            if let Some(doubts) = dialect.inner().doubts {
                let doubts = doubts(&program.items, self.machine.options().mode);
                program.warnings.extend(doubts.into_iter().filter(|doubt| !self.is_on_purpose(doubt.span)));
            }
            self.items.extend_from_slice(&program.items);
            self.streams.extend(program.stream.clone());
            program
        })
    }

    /// The sources read so far.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The dialect.
    pub fn dialect(&self) -> &'static dyn Dialect {
        self.dialect
    }

    /// Every name that has a value.
    pub fn names(&self) -> Vec<Name> {
        match self.dialect.inner().interpreter {
            Some(interpreter) => interpreter.names(&self.machine),
            None => self.machine.definitions.known_names(&*self.machine.language),
        }
    }

    /// What the whole session has cost.
    pub fn statistics(&self) -> Statistics {
        self.machine.statistics()
    }

    /// Runs an item of a program that this session read, and answers in the notation.
    pub fn run(&mut self, item: &Item, notation: Notation) -> Answer {
        self.answer(item, notation, None)
    }

    fn answer(&mut self, item: &Item, notation: Notation, mut watcher: Watching<'_>) -> Answer {
        let before = self.statistics();
        self.machine.begin_item(notation);
        self.last_value = None;
        let mut has_answer = false;
        let mut findings = Findings::default();
        let (remainder, whole) = (self.turn_to(item), item.clone());
        let item = remainder.as_ref().unwrap_or(item);
        let result = on_stack(self.has_backend, || {
            let kinds = if remainder.is_some() { self.meaning(item)? } else { Vec::new() };
            kinds.iter().try_fold(Outcome::Done, |_, kind| {
                has_answer = kind.has_answer();
                findings.warnings.extend(self.slips(kind, item.span));
                self.carry_out(kind, &mut watcher, &mut findings)
            })
        });
        let outcome = result.unwrap_or_else(|failure| match self.failed(failure, item) {
            Outcome::Undefined(diagnostic) if !has_answer => Outcome::NotDone(diagnostic),
            other => other,
        });
        let after = self.statistics();
        let cost = Statistics {
            steps: after.steps - before.steps,
            words: after.words - before.words,
            reclamations: after.reclamations - before.reclamations,
            compiled: after.compiled - before.compiled,
            ..after
        };
        self.history.push((whole, notation, cost.steps));
        Answer { outcome, span: item.span, cost, inner: findings }
    }

    /// What is left of an item once the program has read its data. Reading then goes on from there.
    fn turn_to(&mut self, item: &Item) -> Option<Item> {
        let source = &mut self.machine.console.source;
        let item = match source {
            Some(cursor) => cursor.remainder(item, &*self.machine.language)?,
            None => item.clone(),
        };
        let stream = self.streams.iter().rfind(|stream| stream.source == item.span.source);
        *source = stream.map(|stream| Cursor::for_item(source.take(), stream, item.span));
        Some(item)
    }

    fn failed(&mut self, failure: Failure, item: &Item) -> Outcome {
        let diagnostic = self.machine.backtrace.diagnose(failure.clone(), item.span, &self.sources);
        match failure {
            Failure::Limit(limit) => Outcome::Limit(limit, diagnostic),
            _ => Outcome::Undefined(self.advise(diagnostic, item)),
        }
    }

    fn evaluate(&mut self, expr: &Expr, watcher: &mut Watching<'_>) -> Result<Value, Failure> {
        let value = match watcher {
            _ if let Some(interpreter) = self.dialect.inner().interpreter => {
                let watcher = watcher.as_mut().map(|watcher| &mut **watcher as _);
                interpreter.evaluate(&mut self.machine, expr, self.free, watcher)?
            }
            Some(watcher) => reduce(&mut self.machine, expr, *watcher)?,
            None if let Some(free) = self.free => self.machine.evaluate_with_free(expr, free)?,
            None => self.machine.evaluate(expr)?,
        };
        self.machine.memory.base.held.push(value);
        self.last_value.get_or_insert(value);
        Ok(value)
    }

    fn carry_out(
        &mut self,
        kind: &ItemKind,
        watcher: &mut Watching<'_>,
        findings: &mut Findings,
    ) -> Result<Outcome, Failure> {
        let is_followed = watcher.as_ref().is_some_and(|watcher| watcher.follows_definitions());
        match kind {
            ItemKind::Definition(name, value) if is_followed && kind.is_evaluated() => {
                let value = self.evaluate(value, watcher)?;
                self.machine.set_constant(name, value).map(|()| Outcome::Done)
            }
            ItemKind::Command(expr) if is_followed => self.evaluate(expr, watcher).map(|_| Outcome::Done),
            ItemKind::Definition(name, value) => self.machine.define(name, value).map(|()| Outcome::Done),
            ItemKind::Command(expr) => self.evaluate(expr, &mut None).map(|_| Outcome::Done),
            ItemKind::Direction(direction) if let Some(interpreter) = self.dialect.inner().interpreter => {
                interpreter.direct(&mut self.machine, *direction);
                Ok(Outcome::Done)
            }
            ItemKind::Unreadable(mistake) => Ok(Outcome::NotDone(mistake.clone())),
            ItemKind::Expression(expr) => {
                let value = self.evaluate(expr, watcher)?;
                Ok(Outcome::Value(if self.abridges {
                    self.machine.brief(value)
                } else {
                    self.machine.print(value)?
                }))
            }
            ItemKind::Equation(left, right) => self.chain(&[left.clone(), right.clone()], watcher, findings),
            ItemKind::Chain(sides) => self.chain(sides, watcher, findings),
            ItemKind::Law(law) => self.law(law, watcher, findings),
            ItemKind::Claim(expr) => self.claim(expr, watcher, findings),
            _ => Err(Failure::undefined(format!(
                "{} gives this item no meaning",
                self.dialect().description().name
            ))),
        }
    }
}
