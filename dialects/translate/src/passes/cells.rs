//! A closure shares its variables with the place around it, and a function made from a `prog` has
//! copies. A variable for which that could make a difference is put into a cell.

use lisp704_core::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Code, Global, Node, Operation, Origin, Program, Statement, Variable};

/// For each global function, which of its arguments it only calls, and so does not keep.
type Callers = FxHashMap<Global, Vec<bool>>;

/// Goes through an item in the order of evaluation, counting time.
struct Finder<'a> {
    callers: &'a Callers,
    now: usize,
    /// When each variable was bound, and inside how many closures.
    bound: FxHashMap<Variable, (usize, usize)>,
    /// Whether each closure around the expression in hand may be kept for later.
    closures: Vec<bool>,
    /// When the first label was passed, in each `prog` around it. A `go` may lead back there.
    labels: Vec<usize>,
    /// The variables that a closure may be keeping.
    kept: FxHashSet<Variable>,
    last_assigned: FxHashMap<Variable, usize>,
    shared: FxHashSet<Variable>,
}

pub(crate) fn put_shared_variables_in_cells(program: &mut Program) {
    if !program.parts().any(|part| matches!(*part.node, Node::Assign(..))) {
        return;
    }
    let callers = callers(program);
    for item in &mut program.items {
        let variables = item.variables().to_vec();
        for code in item.expressions_mut() {
            let mut finder = Finder {
                callers: &callers,
                now: 0,
                bound: FxHashMap::default(),
                closures: Vec::new(),
                labels: Vec::new(),
                kept: FxHashSet::default(),
                last_assigned: FxHashMap::default(),
                shared: FxHashSet::default(),
            };
            finder.visit(code, false);
            let cells = finder.shared.iter().map(|variable| (variable.clone(), variable.another())).collect();
            code.each_part(&mut |part| use_cells(part, &cells));
            make_cells(code, &variables, &cells, Code::from);
        }
    }
}

/// Whether the variable is only called, or handed on in the same position to `function`.
fn only_calls(code: &Code, variable: &Variable, function: Option<(&Global, usize)>) -> bool {
    let is_it = |part: &Code| part.as_local() == Some(variable);
    let is_harmless = |(index, child): (usize, &Code)| match &*code.node {
        Node::Call(callee, _) if is_it(child) => {
            index == 0
                || function
                    .is_some_and(|(own, position)| callee.as_global() == Some(own) && index == position + 1)
        }
        _ => deeper(|| only_calls(child, variable, function)),
    };
    match &*code.node {
        Node::Lambda(..) => !code.parts().any(is_it),
        _ => !is_it(code) && code.children().into_iter().enumerate().all(is_harmless),
    }
}

fn callers(program: &Program) -> Callers {
    let mut known = Callers::default();
    for (name, value) in program.definitions() {
        let calls = match &*value.node {
            Node::Lambda(variables, body) if !known.contains_key(name) => {
                let is_only_called =
                    |(position, variable)| only_calls(body, variable, Some((name, position)));
                variables.iter().enumerate().map(is_only_called).collect()
            }
            _ => Vec::new(),
        };
        known.insert(name.clone(), calls);
    }
    // A translation within one dialect leaves the library where it is.
    known.entry(Global::new(Origin::User, "maplist")).or_insert(vec![false, true]);
    known.entry(Global::new(Origin::User, "search")).or_insert(vec![false, true, true, true]);
    known
}

impl Finder<'_> {
    /// `is_called_at_once` says that if it is a function, nothing can call it after the next assignment.
    fn visit(&mut self, code: &Code, is_called_at_once: bool) {
        self.now += 1;
        let (is_closure, labels) = (matches!(*code.node, Node::Lambda(..)), self.labels.len());
        if is_closure {
            self.closures.push(!is_called_at_once);
        }
        for variable in code.bound_variables() {
            self.bound.insert(variable.clone(), (self.now, self.closures.len()));
        }
        deeper(|| self.visit_children(code, is_called_at_once));
        self.labels.truncate(labels);
        match &*code.node {
            Node::Lambda(..) => _ = self.closures.pop(),
            Node::Local(variable) => self.note_use(variable),
            Node::Assign(variable, _) => self.note_assignment(variable),
            _ => {}
        }
    }

    fn visit_children(&mut self, code: &Code, is_called_at_once: bool) {
        match &*code.node {
            Node::Call(function, arguments) => {
                let acts = arguments.iter().flat_map(Code::parts).any(Code::is_program_feature);
                let called = function.as_global().and_then(|name| self.callers.get(name));
                self.visit(function, !acts);
                for (index, argument) in arguments.iter().enumerate() {
                    self.visit(
                        argument,
                        !acts && called.is_some_and(|called| called.get(index) == Some(&true)),
                    );
                }
            }
            Node::Label(variable, inner) => {
                let stays_inside =
                    inner.children().first().is_some_and(|body| only_calls(body, variable, None));
                self.visit(inner, is_called_at_once && stays_inside);
            }
            Node::Prog(_, statements) => {
                let outer = self.labels.len();
                for statement in statements {
                    match statement {
                        Statement::Label(_) if self.labels.len() == outer => self.labels.push(self.now),
                        Statement::Label(_) => {}
                        Statement::Do(action) => self.visit(action, false),
                    }
                }
            }
            _ => {
                for child in code.children() {
                    self.visit(child, false);
                }
            }
        }
    }

    fn binding(&self, variable: &Variable) -> (usize, usize) {
        self.bound.get(variable).copied().unwrap_or_default()
    }

    fn note_use(&mut self, variable: &Variable) {
        let (bound_at, depth) = self.binding(variable);
        if !self.closures[depth..].contains(&true) {
            return;
        }
        self.kept.insert(variable.clone());
        let label = self.labels.iter().find(|&&label| label >= bound_at);
        if label.zip(self.last_assigned.get(variable)).is_some_and(|(label, assigned)| assigned > label) {
            self.shared.insert(variable.clone());
        }
    }

    fn note_assignment(&mut self, variable: &Variable) {
        self.last_assigned.insert(variable.clone(), self.now);
        if self.kept.contains(variable) || self.closures.len() > self.binding(variable).1 {
            self.shared.insert(variable.clone());
        }
    }
}

fn use_cells(code: &mut Code, cells: &FxHashMap<Variable, Variable>) {
    match &mut *code.node {
        Node::Local(variable) if let Some(cell) = cells.get(variable) => {
            code.rewrite(Code::apply(Operation::Contents, [cell.into()]))
        }
        Node::Assign(variable, value) if let Some(cell) = cells.get(variable) => {
            let assignment = Code::apply(Operation::SetCell, [cell.into(), value.take()]);
            code.rewrite(assignment);
        }
        Node::Lambda(variables, body) | Node::Let(variables, _, body) => {
            make_cells(body, variables, cells, Code::from)
        }
        Node::Prog(variables, _) => {
            let all = variables.clone();
            variables.retain(|variable| !cells.contains_key(variable));
            make_cells(code, &all, cells, |_| Code::nil());
        }
        _ => {}
    }
}

fn make_cells<'v>(
    body: &mut Code,
    variables: &'v [Variable],
    cells: &FxHashMap<Variable, Variable>,
    first_value: impl Fn(&'v Variable) -> Code,
) {
    let new = |variable| {
        Some((cells.get(variable)?.clone(), Code::apply(Operation::NewCell, [first_value(variable)])))
    };
    let (own, values): (Vec<_>, Vec<_>) = variables.iter().filter_map(new).unzip();
    if !own.is_empty() {
        body.wrap(|body| Node::Let(own, values, body).into());
    }
}
