//! The functions that are made from forms, so that each form is analysed once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Loader;
use super::definitions::Answers;
use super::long_lists::PairIndex;
use super::watches::{Watcher, Watches};
use crate::code::backend::RECENT_FORMS as RECENT;
use crate::code::{Origin, RoutineId};
use crate::diagnostics::Cause;
use crate::memory::ObjectList;
use crate::run::FormContext;
use crate::syntax::ExprInner;
use crate::term::Function;
use crate::{Constant, Expr, Failure, Kind, Name, Tree, Value};

/// A form, the names of the pairs that it runs on, and its number of arguments if it is a function.
type Key = (Value, Vec<Name>, Option<usize>);
pub(crate) struct FormCache {
    functions: FxHashMap<Key, (Value, Answers)>,
    keys: FxHashMap<RoutineId, Key>,
    /// Forms that need no pairs, with their functions, where the engines can find them.
    pub(crate) recent: Box<[[Value; 2]; RECENT]>,
    /// The places there that have been filled.
    used: FxHashSet<usize>,
    /// The names whose symbols are among the recent forms.
    recent_names: FxHashSet<Name>,
    /// The forms that this item has needed of written expressions, by the expressions' identities.
    written: FxHashMap<usize, (Expr, Value)>,
    pub(super) watches: Watches,
    pub(super) pair_index: PairIndex,
}

impl Default for FormCache {
    fn default() -> Self {
        let recent = Box::new([[Value::UNBOUND; 2]; RECENT]);
        let (functions, keys, used, recent_names, written, watches, pair_index) = Default::default();
        Self { functions, keys, recent, used, recent_names, written, watches, pair_index }
    }
}

impl FormCache {
    pub(crate) fn begin_item(&mut self) {
        self.written.clear();
        self.pair_index.truncate(0);
    }

    #[inline(always)]
    pub(crate) fn recent(&self, form: Value) -> Option<Value> {
        let [known, function] = self.recent[form.location() as usize % RECENT];
        (known == form).then_some(function)
    }

    fn note_recent(&mut self, form: Value, function: Value) {
        let place = form.location() as usize % RECENT;
        self.recent[place] = [form, function];
        self.used.insert(place);
    }

    pub(super) fn forget_recent(&mut self) {
        for place in self.used.drain() {
            self.recent[place] = [Value::UNBOUND; 2];
        }
        self.recent_names.clear();
    }

    pub(super) fn forget_name(&mut self, name: &Name) {
        if self.recent_names.contains(name) {
            self.forget_recent();
        }
    }

    fn forget(&mut self, id: RoutineId) {
        if let Some(key) = self.keys.remove(&id) {
            self.functions.remove(&key);
            self.recent[key.0.location() as usize % RECENT][0] = Value::UNBOUND;
        }
    }
}

impl Loader<'_> {
    /// Has the form that a routine was made from analysed afresh when it is next met.
    pub(super) fn forget_form(&mut self, id: RoutineId) {
        self.forms.forget(id);
        self.forms.watches.remove(Watcher::Routine(id));
        self.memory.detach_from_form(id);
    }

    /// The same for every form.
    pub(super) fn forget_forms(&mut self) {
        self.forms.forget_recent();
        for id in self.forms.keys.keys().copied().collect::<Vec<_>>() {
            self.forget_form(id);
        }
    }

    /// The form that represents an expression.
    pub fn form_of(&mut self, expr: &Expr) -> Result<Value, Failure> {
        if let Some(&(_, form)) = self.forms.written.get(&expr.identity()) {
            return Ok(form);
        }
        let form = match expr.form() {
            Some(Constant::Written(datum)) => self.memory.store(datum)?,
            _ => self.memory.store(&self.language.represent(expr).map_err(Failure::undefined)?)?,
        };
        self.memory.base.forms.push(form);
        self.forms.written.insert(expr.identity(), (expr.clone(), form));
        Ok(form)
    }

    /// What an expression used as a function means: a name, a λ or a label.
    fn as_function(&self, form: Value, context: &FormContext<'_>) -> Result<Expr, Failure> {
        let meaning = self.language.function(Tree::Stored(self.memory, form), context)?;
        meaning.ok_or_else(|| Cause::NoFunction(self.wording().describe(form)).into())
    }

    /// The function that evaluates a form, and the values of the pairs to give it.
    pub(crate) fn evaluator_of(
        &mut self,
        form: Value,
        pairs: Vec<(Name, Value)>,
    ) -> Result<(Value, Vec<Value>), Failure> {
        let mut seen = FxHashSet::default();
        let (names, values): (Vec<Name>, Vec<Value>) =
            pairs.into_iter().filter(|(name, _)| seen.insert(name.clone())).unzip();
        let read = |loader: &Self, context: &FormContext<'_>| {
            let body = loader.language.expression(Tree::Stored(loader.memory, form), context)?;
            Ok(Kind::Lambda(context.pairs.to_vec(), body).into())
        };
        let function = self.holding(&values, |loader| loader.function_of_form((form, names, None), read))?;
        Ok((function, values))
    }

    /// The name that an atom stands for as a function, where there are these pairs, and whether it does so everywhere.
    pub(crate) fn name_of(&self, atom: Value, pairs: &[Name]) -> Result<Option<(Name, bool)>, Failure> {
        let read = |context: &FormContext<'_>| self.as_function(atom, context);
        let (meaning, answers) = self.definitions.read_form(self.memory, self.style, pairs, read);
        Ok(meaning?.as_name().map(|name| (name.clone(), pairs.is_empty() && answers.is_empty())))
    }

    /// Lets the engines find at once the function that a symbol names, if that is going to last.
    pub(crate) fn note_symbol(&mut self, symbol: Value, name: &Name, function: Value) {
        if self.definitions.is_steady(name)
            && self.memory.symbol_named(name.symbol()) == Some(symbol)
            && self.memory.is_function(function)
        {
            self.forms.note_recent(symbol, function);
            self.forms.recent_names.insert(name.clone());
        }
    }

    /// The function that a form stands for. The values of its pairs follow its arguments.
    pub(crate) fn function_of(
        &mut self,
        form: Value,
        pairs: Vec<Name>,
        count: usize,
    ) -> Result<Value, Failure> {
        self.function_of_form((form, pairs, Some(count)), |loader, context| {
            let function = loader.as_function(form, context)?;
            let is_whole = function.parameters().is_some() && context.pairs.is_empty();
            let is_lambda = matches!(function.kind(), Kind::Lambda(..));
            let function = if is_whole || is_lambda { function } else { Expr::forwarding(function, count) };
            Ok(match function.kind() {
                Kind::Lambda(own, body) => {
                    Expr::new(Kind::Lambda([own, context.pairs].concat(), body.clone()), function.span)
                }
                _ => function,
            })
        })
    }

    /// The function that forces so many delayed arguments, and then applies a built-in function.
    pub(crate) fn forcing(&mut self, builtin: Value, count: usize) -> Result<Value, Failure> {
        let key = (builtin, Vec::new(), Some(count));
        if let Some(&(function, _)) = self.forms.functions.get(&key) {
            return Ok(function);
        }
        let function = Rc::new(Function::forcing(builtin, count));
        let id = self.add_procedure(function, Origin::Inner, None, Vec::new(), Some(builtin))?;
        let function = self.word_of(id)?;
        self.forms.functions.insert(key, (function, Vec::new()));
        Ok(function)
    }

    fn function_of_form(
        &mut self,
        key: Key,
        read: impl FnOnce(&Self, &FormContext<'_>) -> Result<Expr, Failure>,
    ) -> Result<Value, Failure> {
        self.forget_dead_routines();
        let still_holds =
            |(name, answer): &(Name, bool)| self.definitions.is_users(name, self.memory) == *answer;
        let made = self.forms.functions.get(&key).filter(|(_, answers)| answers.iter().all(still_holds));
        if let (Some(&(function, _)), None) = (made, key.2) {
            return Ok(function);
        } else if made.is_none() {
            if let Some(outdated) = self.forms.functions.get(&key).and_then(|it| self.memory.routine_of(it.0))
            {
                self.forget_form(outdated);
            }
            let read =
                || self.definitions.read_form(self.memory, self.style, &key.1, |context| read(self, context));
            let ((meaning, answers), pairs) = self.memory.inspect(Default::default(), read);
            let function = self.load(&meaning?, None, Origin::Form, Some(key.0))?;
            let id = self.memory.routine_in(function);
            self.forms.keys.insert(id, key.clone());
            self.add_watcher(Watcher::Routine(id), pairs);
            self.forms.functions.insert(key.clone(), (function, answers));
        }
        let &(function, ref answers) = &self.forms.functions[&key];
        // The inner loop asks no questions, so no answer may be able to change unannounced.
        let is_steady = answers.iter().all(|(name, _)| !self.definitions.is_variable(name));
        if is_steady && key.1.is_empty() && key.2.is_some() {
            self.forms.note_recent(key.0, function);
        }
        Ok(function)
    }
}
