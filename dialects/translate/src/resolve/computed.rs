//! Calls whose function may be data, or may take any number of arguments.
//!
//! Such a call is handed to the universal function. That lets more values flow, so the program is
//! analysed again, until no more are found. What then proves simpler than it might have been is simplified.

use lisp704_core::inner::has_room_for;
use lisp704_core::text::Span;
use lisp704_core::{Datum, Diagnostic, Limit, Name, Scope, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::tables::position_of;
use crate::flow::kinds::{CODE, COSTLY, DATA, FUNCTION, PAIRS, UNCARRIED, UNKNOWN};
use crate::flow::{Flow, Function};
use crate::target::Carried;
use crate::tree::{Code, Global, Node, Operation, Origin, Program, Variable};

/// A λ of more variables than this is no plainer than one that takes a list.
const MOST_VARIABLES: usize = 8;

struct Round<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    flow: &'r Flow,
    /// The variables around the expression in hand, which a LAMBDA list that is called there can see.
    in_sight: Vec<Variable>,
    has_changed: bool,
}

/// The arguments, if it is a call of this function.
fn call_of<'c>(code: &'c Code, origin: Origin, symbol: &str) -> Option<&'c [Code]> {
    code.as_global_call().filter(|(name, _)| name.is(origin, symbol)).map(|(_, arguments)| arguments)
}

/// Whether every call is plainly that of a λ, so that there is nothing to look for.
fn is_first_order(program: &Program) -> bool {
    let is_plain = |value: &Code| matches!(*value.node, Node::Lambda(..) | Node::Label(..));
    let doubtful: FxHashSet<&Global> =
        program.definitions().filter(|(_, value)| !is_plain(value)).map(|(name, _)| name).collect();
    let mut labels = FxHashSet::default();
    program.parts().all(|part| match &*part.node {
        Node::Label(variable, _) => labels.insert(variable),
        Node::Call(function, _) => match &*function.node {
            Node::Global(name) => !doubtful.contains(name),
            Node::Local(variable) => labels.contains(variable),
            _ => is_plain(function),
        },
        Node::Global(name) => name.origin != Origin::Library || !doubtful.contains(name),
        _ => true,
    })
}

/// In a conditional that asks about a function, drops the clauses that are never reached.
pub(crate) fn settle_tests_of_functions(program: &mut Program, flow: &Flow) {
    let settled = |test: &Code| match test.as_operation()? {
        (Operation::IsClosure, [x]) if !flow.may_be(x, FUNCTION) => Some(false),
        (Operation::IsClosure, [x]) if !flow.may_be(x, DATA) => Some(true),
        (Operation::Atom, [x]) if x.as_local().is_some() && !flow.may_be(x, PAIRS | FUNCTION) => Some(true),
        (Operation::IsVariadic, [f]) if !flow.functions_of(f).any(|own| flow.is_variadic(own)) => Some(false),
        (Operation::IsVariadic, [f]) if flow.functions_of(f).all(|own| flow.is_variadic(own)) => {
            (!flow.may_be(f, DATA)).then_some(true)
        }
        _ => None,
    };
    program.each_part(|part| {
        let Node::Conditional(clauses) = &mut *part.node else { return };
        let mut tests = clauses.iter().filter_map(|(test, _)| test.as_operation());
        if !tests.any(|(own, _)| matches!(own, Operation::IsClosure | Operation::IsVariadic)) {
            return;
        }
        clauses.retain(|(test, _)| settled(test) != Some(false));
        if let Some(last) = clauses.iter().position(|(test, _)| settled(test) == Some(true)) {
            clauses.truncate(last + 1);
            clauses[last].0 = Code::truth(true);
        }
        if let [(test, only)] = &mut clauses[..]
            && (test.is_true() || test.is_atom("T") || test.is_atom("1"))
        {
            *part = only.take();
        }
    });
}

impl Resolver<'_> {
    pub(super) fn carry_computed(&mut self, program: &mut Program) -> Carried<()> {
        if is_first_order(program) {
            return Ok(());
        }
        self.fix_arities(program);
        loop {
            let flow = Flow::of(program, self.setting);
            let looked_up =
                program.parts().filter_map(|part| call_of(part, Origin::Library, "GLOBAL")).flatten();
            let looked_up = looked_up.fold(0, |kinds, symbol| kinds | flow.kinds(symbol));
            if looked_up & UNCARRIED != 0 {
                self.refuse_forms(program)?;
            }
            let mut round = Round { resolver: self, flow: &flow, in_sight: Vec::new(), has_changed: false };
            for item in &mut program.items {
                if item.defined().is_none_or(|(name, _)| name.origin != Origin::Universal) {
                    round.in_sight = item.variables().to_vec();
                    item.expressions_mut().into_iter().try_for_each(|code| round.generalise(code))?;
                }
            }
            let (has_changed, symbols) = (round.has_changed, &mut self.symbols);
            let before = (symbols.are_open, symbols.are_costly);
            symbols.are_open |= looked_up & UNKNOWN != 0;
            symbols.are_costly |= looked_up & COSTLY != 0;
            if before != (symbols.are_open, symbols.are_costly) {
                let table = position_of(program, &Global::new(Origin::Library, "global"));
                table.map(|index| program.items.remove(index));
            } else if !has_changed {
                program.each_part(|part| self.simplify(part, &flow));
                settle_tests_of_functions(program, &flow);
                self.follow_definitions(program);
                return Ok(());
            }
            self.complete(program);
        }
    }

    /// A built-in function of any number of arguments becomes a λ, if it is always given the same number.
    fn fix_arities(&mut self, program: &mut Program) {
        let is_variadic = |value: &Code| matches!(*value.node, Node::Apply(Operation::Variadic, _));
        if !program.definitions().any(|(_, value)| is_variadic(value)) {
            return;
        }
        let flow = Flow::of(program, self.setting);
        let mut counts: FxHashMap<Function, Option<usize>> = FxHashMap::default();
        for part in program.parts() {
            let Node::Call(function, arguments) = &*part.node else { continue };
            for callee in flow.functions_of(function).filter(|&callee| flow.is_variadic(callee)) {
                let count = counts.entry(callee).or_insert(Some(arguments.len()));
                *count = count.filter(|&count| count == arguments.len() && count <= MOST_VARIABLES);
            }
        }
        let may_be_applied_as_data = program
            .parts()
            .any(|part| matches!(&*part.node, Node::Call(function, _) if flow.may_be(function, CODE)))
            || program.definitions().any(|(name, _)| name.origin == Origin::Universal);
        for item in program.items.iter_mut().filter(|_| !may_be_applied_as_data) {
            if let Some((name, value)) = item.defined()
                && let Some(&Some(count)) = flow.functions_of(value).next().and_then(|own| counts.get(&own))
                && is_variadic(value)
            {
                let function = self.with_arity(&name.symbol.clone(), count, Span::NOWHERE);
                *item.expressions_mut()[0] = function;
            }
        }
        self.complete(program);
    }

    /// Refuses a program whose computed forms may call a function that cannot be translated.
    fn refuse_forms(&self, program: &Program) -> Carried<()> {
        for part in program.parts() {
            for leaf in part.as_constant().into_iter().flat_map(Datum::leaves) {
                if let Datum::Atom(symbol) = leaf
                    && !self.defined.contains(&Name::of_symbol(symbol))
                    && let Err(mut refusal) = self.refusal_of(&Name::of_symbol(symbol), part.span)
                {
                    let note = format!(
                        "the atom {symbol} is here, and may become the head of a form that is evaluated"
                    );
                    refusal.notes.push(note);
                    return Err(refusal);
                }
            }
        }
        Ok(())
    }

    fn simplify(&self, code: &mut Code, flow: &Flow) {
        if let Some([function, list]) = call_of(code, Origin::Library, "APPLY")
            && !flow.may_be(function, CODE)
            && !flow.functions_of(function).any(|own| flow.is_variadic(own))
            && let Some(arguments) = self.elements(list)
        {
            let function = code.children_mut()[1].take();
            code.rewrite(Code::call(function, arguments));
        }
        // `spread` keeps a clause for each number of arguments that its functions take.
        if let Node::Conditional(clauses) = &mut *code.node
            && let Some((Operation::IsVariadic, _)) =
                clauses.first().and_then(|(test, _)| test.as_operation())
        {
            clauses.retain(|(_, call)| match &*call.node {
                Node::Call(function, arguments) if function.as_local().is_some() => {
                    flow.may_be(function, UNKNOWN) || flow.callees(function, arguments.len()).next().is_some()
                }
                _ => true,
            });
        }
    }

    /// The elements of a list that is written out. The memo's `apply` evaluates them all, as its calls do not.
    fn elements(&self, mut list: &Code) -> Option<Vec<Code>> {
        let mut elements = Vec::new();
        while let Some((Operation::Cons, [first, rest])) = list.as_operation() {
            elements.push(first.clone());
            list = rest;
        }
        let (written, end) = list.as_constant()?.elements();
        elements.extend(written.into_iter().cloned().map(Code::from));
        end.is("NIL").then_some(elements)
    }
}

impl Round<'_, '_> {
    fn generalise(&mut self, code: &mut Code) -> Carried<()> {
        let (outer, own) = (self.in_sight.len(), code.bound_variables().to_vec());
        let is_let = matches!(*code.node, Node::Let(..));
        for (index, child) in code.children_mut().into_iter().enumerate() {
            if index == if is_let { own.len() } else { 0 } {
                // Of a repeated name the first counts.
                self.in_sight.extend(own.iter().rev().cloned());
            }
            deeper(|| self.generalise(child))?;
        }
        self.in_sight.truncate(outer);
        let (flow, span) = (self.flow, code.span);
        let is_spread = call_of(code, Origin::Universal, "SPREAD").is_some();
        let Node::Call(function, arguments) = &mut *code.node else { return Ok(()) };
        let general = if is_spread && flow.may_be(&arguments[0], CODE) {
            self.apply(arguments[0].take(), arguments[1].take(), false)
        } else if flow.may_be(function, CODE) || flow.functions_of(function).any(|own| flow.is_variadic(own))
        {
            // The list is nested as deep as it is long.
            if let Some(depth) = (0..arguments.len()).find(|&depth| !has_room_for(depth)) {
                return Err(Diagnostic::new(Limit::HostStack(depth as u32).to_string(), span));
            }
            let mut list = self.resolver.helper("no_more", []);
            while let Some(argument) = arguments.pop() {
                list = self.resolver.helper("more", [argument, list]);
            }
            match flow.may_be(function, CODE) {
                true => self.apply(function.take(), list, true),
                false => self.resolver.helper("spread", [function.take(), list]),
            }
        } else {
            return Ok(());
        };
        code.rewrite(general);
        self.has_changed = true;
        Ok(())
    }

    /// Has the universal function apply what may be data. A form can see the variables whose symbols it may hold.
    fn apply(&mut self, function: Code, list: Code, shares_variables: bool) -> Code {
        if self.resolver.setting.source.rules.scope != Scope::CallersPairs {
            return self.resolver.helper("apply_to", [function, list]);
        }
        let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
        for variable in self.in_sight.iter().rev().filter(|variable| shares_variables && variable.is_written)
        {
            if self.resolver.symbols.is_mentioned(&variable.symbol) && seen.insert(&variable.symbol) {
                let symbol = self.resolver.symbol(variable.symbol.symbol());
                pairs.push(self.resolver.helper("list", [symbol, variable.into()]));
            }
        }
        let pairs = self.resolver.helper("list", pairs);
        self.resolver.helper("apply_on", [function, list, pairs])
    }
}
