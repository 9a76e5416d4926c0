//! From an expression to a function's word, and from that to installed instructions.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Body, Loader};
use crate::code::{self, Op, Origin, Procedure, Routine, RoutineId, SlowPath};
use crate::memory::PropertyLists;
use crate::rules::{Open, Resource};
use crate::run::Subr;
use crate::term::{Function, Namespace, Node, Term, TermInner};
use crate::{Constant, Expr, Failure, Kind, Limit, Name, Storage, Value};

impl Loader<'_> {
    /// Stores a λ or the label of one, with its constants. It lives for as long as `form` does.
    pub(crate) fn load(
        &mut self,
        function: &Expr,
        name: Option<&Name>,
        origin: Origin,
        form: Option<Value>,
    ) -> Result<Value, Limit> {
        let id = self.load_routine(function, name, origin, form)?;
        self.word_of(id)
    }

    /// The function of no arguments that evaluates an expression.
    pub(crate) fn load_item(&mut self, expr: &Expr) -> Result<Value, Limit> {
        self.load(&Kind::Lambda(Vec::new(), expr.clone()).into(), None, Origin::Item, None)
    }

    fn load_routine(
        &mut self,
        expr: &Expr,
        name: Option<&Name>,
        origin: Origin,
        form: Option<Value>,
    ) -> Result<RoutineId, Limit> {
        self.holding(&[], |loader| {
            let first_constant = loader.memory.base.held.len();
            loader.memory.base.held.extend(form);
            let mut function = Function::outermost(&loader.term(expr, origin == Origin::Library)?);
            function.name = name.cloned().or(function.name);
            loader.link(&function)?;
            let constants = loader.memory.base.held[first_constant..].to_vec();
            loader.add_procedure(Rc::new(function), origin, None, constants, form)
        })
    }

    /// The dialect's term for an expression. Its constants are stored and held.
    fn term(&mut self, expr: &Expr, is_library: bool) -> Result<Term, Limit> {
        let state = RefCell::new((&mut *self.memory, Ok(())));
        let term = self.language.term(expr, is_library, &|constant| {
            let (memory, stored) = &mut *state.borrow_mut();
            let mut value = Value::END;
            match constant {
                Constant::Written(datum) => {
                    *stored = stored.and_then(|()| memory.store(datum).map(|it| value = it))
                }
                Constant::Stored(own) => value = *own,
                Constant::Truth(holds) => value = self.truth.answer(*holds),
            }
            memory.base.held.push(value);
            Constant::Stored(value)
        });
        state.into_inner().1.map(|()| term)
    }

    /// Makes the cells and the library functions that a function mentions, since lowering cannot.
    /// The symbols of its names are held, if nothing else keeps them.
    fn link(&mut self, outermost: &Function) -> Result<(), Limit> {
        let mut functions = vec![outermost];
        while let Some(function) = functions.pop() {
            for variable in function.parameters.iter().chain(&function.label).filter(|_| function.is_dynamic)
            {
                self.memory.base.held.extend(variable.name().unlisted_symbol());
                self.dynamic_cell(variable.name())?;
            }
            for term in function.body.descendants() {
                match term.node() {
                    Node::Function(inner) | Node::Delay(inner) => functions.push(inner),
                    Node::AssignDynamic(name, _) => {
                        self.memory.base.held.extend(name.unlisted_symbol());
                        self.dynamic_cell(name)?;
                    }
                    Node::Named(namespace, name, _) => {
                        self.memory.base.held.extend(name.unlisted_symbol());
                        self.derive(name)?;
                        self.code.tiers.counts_words |= self.uses_counter(name);
                        if *namespace == Namespace::Dynamic {
                            self.definitions.cell(name, self.memory);
                        }
                    }
                    Node::Call(call) if let Node::Named(_, name, _) = call.function.node() => {
                        self.open_code(name, call.arguments.len())?;
                        if self
                            .library_builtin(name)
                            .is_some_and(|(_, subr)| subr.open == Some(Open::SetGlobal))
                            && let Some(Node::Constant(symbol)) = call.arguments.first().map(Term::node)
                            && self.memory.after_pname(symbol.location()).is_some()
                        {
                            self.variable_cell(symbol.location())?;
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// The library's function of this name, if it is built in.
    fn library_builtin(&self, name: &Name) -> Option<(RoutineId, &Subr)> {
        let id = self.memory.routine_of(*self.definitions.library.get(name)?)?;
        Some((id, self.functions.subr(id)?))
    }

    /// Whether the library's function of this name turns the cons counter on or off.
    fn uses_counter(&self, name: &Name) -> bool {
        self.library_builtin(name).is_some_and(|(_, subr)| subr.effects.changes.contains(&Resource::Counts))
    }

    /// Adds to the library a function such as `cadr`, or `car` for use as a value, if the name is one.
    pub(crate) fn derive(&mut self, name: &Name) -> Result<(), Limit> {
        if self.definitions.library.contains_key(name) {
            return Ok(());
        }
        self.language.derived_function(name).map_or(Ok(()), |function| self.add_to_library(name, &function))
    }

    fn open_code(&mut self, name: &Name, count: usize) -> Result<(), Limit> {
        let Some((builtin, _)) = self.library_builtin(name) else { return Ok(()) };
        if let std::collections::hash_map::Entry::Vacant(place) =
            self.functions.open_coded.entry((builtin, count))
        {
            place.insert(None);
            if let Some(function) = self.language.open_coded(name, count) {
                let id = self.load_routine(&function, Some(name), Origin::Library, None)?;
                self.memory.base.permanent.push(id.field());
                self.functions.open_coded.insert((builtin, count), Some(id));
            }
        }
        Ok(())
    }

    pub(crate) fn add_to_library(&mut self, name: &Name, function: &Expr) -> Result<(), Limit> {
        // The function may mention itself.
        let earlier = self.definitions.library.insert(name.clone(), Value::UNBOUND);
        let loaded = self.load(function, Some(name), Origin::Library, None);
        match loaded.ok().or(earlier) {
            Some(word) => self.enter_in_library(name, word),
            None => _ = self.definitions.library.remove(name),
        }
        loaded.map(drop)
    }

    pub(crate) fn add_builtin(&mut self, name: &Name, subr: Subr) -> Result<Value, Limit> {
        let id = self.memory.add_routine(Vec::new(), None)?;
        self.functions.insert(id, Body::Builtin(Rc::new(subr)));
        self.word_of(id).inspect(|&word| self.enter_in_library(name, word))
    }

    pub(crate) fn enter_in_library(&mut self, name: &Name, word: Value) {
        self.memory.base.permanent.push(word);
        self.definitions.library.insert(name.clone(), word);
        if let Some(&cell) =
            self.definitions.cells.get(name).filter(|_| !self.definitions.defined.contains(name))
        {
            self.memory.base.bindings.cell(cell).defined = word;
        }
    }

    pub(super) fn add_procedure(
        &mut self,
        function: Rc<Function>,
        origin: Origin,
        outer: Option<&Procedure>,
        constants: Vec<Value>,
        form: Option<Value>,
    ) -> Result<RoutineId, Limit> {
        self.forget_dead_routines();
        let id = self.memory.add_routine(constants, form)?;
        self.functions.insert(id, Body::Written(Procedure::new(id, function, origin, outer)));
        Ok(id)
    }

    /// The word of a function that carries nothing.
    pub(super) fn word_of(&mut self, id: RoutineId) -> Result<Value, Limit> {
        let word = self.memory.cons(id.field(), Value::END)?;
        self.memory.add_constant(id, word);
        self.functions.words += 1;
        Ok(word)
    }

    /// The word of a function inside `outer` if it carries nothing, and else the field that its words have.
    pub(crate) fn inner_function(
        &mut self,
        function: &Rc<Function>,
        outer: &Procedure,
    ) -> Result<Value, Limit> {
        self.forget_dead_routines();
        let key = Rc::as_ptr(function);
        if !self.functions.inner.contains_key(&key) {
            let origin = if outer.origin == Origin::Form { Origin::Form } else { Origin::Inner };
            // Its constants are those of the text that it is part of.
            let constants = vec![outer.id.field()];
            let id = self.add_procedure(function.clone(), origin, Some(outer), constants, None)?;
            let is_constant = function.carried.is_empty() && !function.is_delayed;
            let word = is_constant.then(|| self.word_of(id)).transpose()?;
            self.memory.add_constant(outer.id, id.field());
            self.functions.inner.insert(key, (id, word));
        }
        let (id, word) = self.functions.inner[&key];
        Ok(word.unwrap_or(if function.is_delayed { id.pending_field() } else { id.field() }))
    }

    /// The number for the word of a closure over this function and the dynamic bindings.
    pub(super) fn entrance_of(&mut self, function: Value) -> Result<RoutineId, Limit> {
        let Some(inner) = self.memory.routine_of(function) else { return Ok(self.functions.funarg) };
        if let Some(&entrance) = self.functions.entrances.get(&inner) {
            return Ok(entrance);
        }
        let needs_no_word = |own: &Procedure| own.function.label.is_none() && own.function.carried.is_empty();
        if !self.functions.procedure(inner).is_some_and(needs_no_word) {
            return Ok(self.functions.funarg);
        }
        self.forget_dead_routines();
        let id = self.memory.add_routine(vec![inner.field()], None)?;
        self.memory.add_constant(inner, id.field());
        self.functions.insert(id, Body::Funarg(Some(inner)));
        self.functions.entrances.insert(inner, id);
        Ok(id)
    }

    /// A function's instructions, which are made when they are first needed.
    pub(crate) fn routine(&mut self, id: RoutineId) -> Result<Rc<Routine>, Failure> {
        self.code.limit_stale(self.memory);
        self.lowered(id)
    }

    /// The same, while a routine that is out of date may be running with no frame to say so.
    pub(crate) fn lowered(&mut self, id: RoutineId) -> Result<Rc<Routine>, Failure> {
        if let Some(routine) = self.code.routine(id) {
            return Ok(routine.clone());
        }
        let procedure = match self.functions.subr(id) {
            Some(subr) => subr.routine_arity().map(|count| {
                let function = Function::forwarding(&Name::new(subr.builtin.name), count);
                Procedure::new(id, function.into(), Origin::Library, None)
            }),
            None => self.functions.procedure(id).or(self.functions.entered_by(id)).cloned(),
        };
        let procedure = procedure.ok_or_else(|| Failure::undefined("this function has been reclaimed"))?;
        let mut routine = if procedure.id == id {
            code::lower(&procedure, self)?
        } else {
            code::lower_entrance(id, &procedure, self)?
        };
        let procedure = routine.procedure.clone();
        self.holding(&[], |loader| {
            loader.memory.base.held.push(id.field());
            for (op, site) in routine.ops.iter_mut().zip(&routine.sites) {
                if let Some(SlowPath::Inner(function)) = site.as_ref().map(|site| &site.slow_path)
                    && let Op::Constant { value, .. } | Op::Close { field: value, .. } = op
                {
                    *value = loader.inner_function(function, &procedure)?;
                    loader.memory.base.held.push(*value);
                    routine.constants.push(*value);
                }
            }
            Ok::<_, Limit>(())
        })?;
        self.memory.set_code_constants(id, &routine.constants);
        let routine = self.code.install(routine);
        if self.options.storage == Storage::Ibm704 {
            self.memory.base.push_down.note_dead_slots(routine.start as usize, &code::dead_slots(&routine));
        }
        Ok(routine)
    }

    /// Drops what is known of the routines that a reclamation has freed.
    #[inline]
    pub(crate) fn forget_dead_routines(&mut self) {
        while let Some(id) = self.memory.routines.release_dead() {
            if let Some(routine) = self.code.take_out(id) {
                self.code.vacate(&routine);
            }
            self.functions.remove(id);
            self.forget_form(id);
            self.code.tiers.forget(id);
        }
    }
}
