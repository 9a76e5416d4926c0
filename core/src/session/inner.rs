//! What the program and the playground need of a session beyond running items.

use easy_ext::ext;

use super::{Answer, Findings, Outcome, Session};
use crate::diagnostics::Hint;
use crate::host::{Notation, Span};
use crate::law::{Mentions, Trial};
use crate::program::{ItemKindInner, Law};
use crate::run::MachineInner;
use crate::session::Backend;
use crate::steps::Watcher;
use crate::term::Namespace;
use crate::{Diagnostic, Expr, Host, Item, ItemKind, Limit, Machine, Name, Statistics, Value, dialect};

/// What front ends need of an answer.
#[ext(AnswerInner)]
pub impl Answer {
    /// What went wrong, and the warnings.
    fn complaints(&self) -> impl Iterator<Item = &Diagnostic> {
        self.outcome.diagnostic().into_iter().chain(&self.inner.warnings)
    }

    /// An answer that cost nothing.
    fn new(outcome: Outcome, span: Span) -> Self {
        Self { outcome, span, cost: Statistics::default(), inner: Findings::default() }
    }
}

/// Watching a session, and looking into it.
#[ext(SessionInner)]
pub impl Session {
    /// Lets the engine compile.
    fn set_backend(&mut self, backend: Box<dyn Backend>) {
        self.has_backend = true;
        let options = self.machine.options().clone();
        self.machine.code.tiers.set_backend(backend, &options, &mut self.machine.memory);
    }

    /// Has this asked about a name that has no value, for what other dialects make of it.
    fn consult(&mut self, elsewhere: impl Fn(&str) -> Option<Hint> + 'static) {
        self.names.elsewhere = Some(Box::new(elsewhere));
    }

    /// The machine.
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// What its programs read from and print on.
    fn host(&mut self) -> &mut dyn Host {
        &mut *self.machine.console.host
    }

    /// The items that have been run, each with the steps that it took.
    fn history(&self) -> &[(Item, Notation, u64)] {
        &self.history
    }

    /// The lines that the host has given the program, unless they were too many to keep.
    fn lines_read(&self) -> Option<&[String]> {
        self.machine.console.lines_read()
    }

    /// The value of the last item, or of its left side. It lasts until the next item runs.
    fn last_value(&self) -> Option<Value> {
        self.last_value
    }

    /// Has answers cut short or not, so that a value too long to print can still be looked at.
    fn abridge_values(&mut self, abridges: bool) {
        self.abridges = abridges;
    }

    /// Has each expression start with only so many free registers, once its constants are stored.
    fn leave_free(&mut self, free: Option<u32>) {
        self.free = free;
    }

    /// Whether the name's value is a function.
    fn names_function(&self, name: &Name) -> bool {
        if let Some(interpreter) = self.dialect.inner().interpreter {
            return interpreter.names(&self.machine).contains(name);
        }
        let value = self.machine.definitions.value(Namespace::Global, name, &self.machine.memory);
        value.is_some_and(|value| self.machine.memory.is_function(value))
    }

    /// The warnings that running an item would give, as far as they can be had without running it.
    fn warnings_about(&mut self, item: &Item) -> Vec<Diagnostic> {
        self.meaning(item).unwrap_or_default().iter().flat_map(|kind| self.slips(kind, item.span)).collect()
    }

    /// Whether a comment says that what stands at this place is meant.
    fn is_meant(&self, place: Span) -> bool {
        self.is_on_purpose(place)
    }

    /// Gives a message about a name with no value the hints that a run would give it.
    fn add_hints(&mut self, diagnostic: &mut Diagnostic) {
        self.advise_on_doubt(diagnostic);
    }

    /// Has the newest items that were read give way to these, as what the program mentions.
    fn replace_items(&mut self, count: usize, items: &[Item]) {
        self.items.splice(self.items.len() - count.., items.iter().cloned());
    }

    /// What an item means, with forms turned into expressions and definitions.
    fn meaning(&self, item: &Item) -> Result<Vec<ItemKind>, Limit> {
        dialect::meaning_in(&self.machine, self.dialect, item)
    }

    /// The names that an item defines, each with its value.
    fn definitions(&self, item: &Item) -> Vec<(Name, Expr)> {
        let kinds = match (self.dialect.inner().interpreter, &item.kind) {
            (Some(own), ItemKind::Form(form)) => {
                dialect::in_surroundings(&self.machine, self.dialect, |around| own.definitions(form, around))
            }
            _ => self.meaning(item).unwrap_or_default(),
        };
        kinds
            .iter()
            .filter_map(ItemKind::defined)
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect()
    }

    /// Runs items without showing what they print, and gives the answer to the last.
    fn run_silently(&mut self, items: &[(Item, Notation)]) -> Option<Answer> {
        let was_muted = self.machine.mute(true);
        let last = items.iter().fold(None, |_, (item, notation)| Some(self.run(item, *notation)));
        self.machine.mute(was_muted);
        last
    }

    /// [`Session::run`], with the item's expressions reduced step by step if there is a watcher.
    fn run_watched(&mut self, item: &Item, notation: Notation, watcher: Option<&mut dyn Watcher>) -> Answer {
        self.answer(item, notation, watcher)
    }

    /// Whether a watched item was stopped only because its watcher's patience ran out.
    fn was_given_up(&self, answer: &Answer) -> bool {
        matches!(answer.outcome, Outcome::Limit(Limit::Steps(most), _) if self.machine.options().limits.steps != Some(most))
    }

    /// What the cases of a law are made from.
    fn mentions(&mut self, law: &Law) -> Mentions {
        let program: Vec<_> =
            self.items.iter().flat_map(|item| self.meaning(item).unwrap_or_default()).collect();
        let rules = self.dialect.rules(self.machine.options().mode);
        Mentions::new(&mut self.machine, law, &program, &rules)
    }

    /// Makes ready to try a law on cases of the caller's choosing.
    fn trial(&mut self, law: &Law, notation: Notation) -> Result<(Trial, Mentions), Limit> {
        self.machine.begin_item(notation);
        let mentions = self.mentions(law);
        Ok((Trial::new(&mut self.machine, law, &mentions)?, mentions))
    }
}
