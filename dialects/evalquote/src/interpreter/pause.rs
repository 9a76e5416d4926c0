//! What a watcher sees of the interpreter: the doublet as one form, in which each value that has been
//! found stands quoted in the place of its form.

use lisp704_core::inner::steps::{Activation, Format, Situation};
use lisp704_core::inner::{MachineInner, NameInner, PropertyLists, shorten};
use lisp704_core::text::Span;
use lisp704_core::{Machine, Name, Value};

use super::push_down::{Frame, Waits};
use super::{Next, Run};
use crate::atoms::{self, NIL};
use crate::system::Indicator::{Expr, Fexpr};

/// What is shown is bounded: frames, the elements of a list, and the characters of a value.
pub(super) const MOST_FRAMES: usize = 200;
const MOST_ELEMENTS: usize = 40;
const LONGEST_VALUE: usize = 600;
/// A form of so many characters is no harder to read than the mark that would replace it.
const SHORT: usize = 24;
/// Variables that a rule's sentence, or a call on the push-down list, has room for.
const MOST_VARIABLES: usize = 12;

/// Whether what is next leads to another application of the same call, as a name leads to its LAMBDA.
pub(super) fn goes_on_applying(run: &Run<'_>, next: Next) -> bool {
    match next {
        Next::Apply(function, ..) => {
            run.get(function, run.system.subr).is_none()
                || matches!(run.definition(function), Some((Expr, _)))
        }
        Next::Eval(form, _) => matches!(run.definition(run.car(form)), Some((Fexpr, _))),
        _ => false,
    }
}

pub(super) struct Pause<'a, 'b> {
    pub(super) run: &'a mut Run<'b>,
    pub(super) next: Next,
    pub(super) is_start: bool,
    pub(super) depth: usize,
    pub(super) least_depth: usize,
    pub(super) span: Span,
}

fn list(parts: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(parts).join(" "))
}

impl Pause<'_, '_> {
    fn gap(&self) -> String {
        if self.run.machine.options().ascii { "..." } else { "…" }.to_owned()
    }

    fn text(&self, value: Value) -> String {
        self.run.machine.wording().abridged(self.run.machine.tree(value), LONGEST_VALUE)
    }

    fn brief(&self, value: Value) -> String {
        shorten(&self.text(value), SHORT + 6).into_owned()
    }

    /// A form that has this value.
    fn quoted(&self, value: Value) -> String {
        let machine = &self.run.machine;
        let is_its_own = value == NIL || value == machine.truth(true) || atoms::is_number(machine, value);
        if is_its_own { self.text(value) } else { format!("(QUOTE {})", self.text(value)) }
    }

    fn elements(&self, list: Value) -> Vec<Value> {
        self.run.machine.memory_to_look_at().elements(list).take(MOST_ELEMENTS).collect()
    }

    /// Forms that are not in play.
    fn waiting(&self, forms: &[Value], folds: bool) -> Vec<String> {
        let texts = forms.iter().map(|&form| self.text(form));
        let mut texts: Vec<String> =
            texts.map(|text| if folds && text.len() > SHORT { self.gap() } else { text }).collect();
        texts.dedup_by(|one, other| one == other && *one == self.gap());
        texts
    }

    /// The frame's form, with `inner` in the place of the part that it waits for.
    fn around(&self, frame: Frame, inner: String, folds: bool) -> String {
        let head = self.text(self.run.car(frame.form));
        let rest = self.elements(frame.rest);
        let others = self.waiting(rest.get(1..).unwrap_or_default(), folds);
        let values =
            |list| self.elements(list).into_iter().map(|value| self.quoted(value)).collect::<Vec<_>>();
        let parts = match frame.waits {
            Waits::Body | Waits::TracedBody | Waits::Variable => return inner,
            Waits::Function => [vec![inner], values(frame.rest)].concat(),
            Waits::Argument | Waits::Operand | Waits::Element => {
                let head = if frame.waits == Waits::Element { "LIST".to_owned() } else { head };
                [vec![head], values(frame.kept).into_iter().rev().collect(), vec![inner], others].concat()
            }
            Waits::Test | Waits::Case => {
                let chosen =
                    self.waiting(&[self.run.element(self.run.car(frame.rest), 1)], folds && inner == "NIL");
                let selector = (frame.waits == Waits::Case).then(|| self.quoted(frame.kept));
                [vec![head], Vec::from_iter(selector), vec![list([inner].into_iter().chain(chosen))], others]
                    .concat()
            }
            Waits::Conjunct | Waits::Disjunct | Waits::Selector => [vec![head, inner], others].concat(),
            Waits::Statement | Waits::LastStatement => {
                let after = match frame.waits {
                    Waits::Statement => self.waiting(&rest, folds),
                    _ => vec![format!("(RETURN {})", self.quoted(frame.rest))],
                };
                [vec![head, self.text(self.run.element(frame.form, 1)), inner], after].concat()
            }
            Waits::Setq | Waits::Csetq => vec![head, self.text(frame.kept), inner],
            Waits::Label => vec![head, inner],
            Waits::Errorset => vec!["ERRORSET".to_owned(), inner, self.gap()],
            Waits::Search => vec!["SEARCH".to_owned(), self.gap(), inner, self.gap()],
            Waits::Maplist | Waits::Mapcon | Waits::Map => {
                let joiner = if frame.waits == Waits::Maplist {
                    "LIST"
                } else if frame.waits == Waits::Mapcon {
                    "CONC"
                } else {
                    "MAP"
                };
                let so_far = values(frame.kept).into_iter().skip(1).rev().collect();
                let more = (rest.len() > 1).then(|| self.gap());
                [vec![joiner.to_owned()], so_far, vec![inner], Vec::from_iter(more)].concat()
            }
        };
        list(parts)
    }

    /// What a function is, once its names and wrappings have been taken off.
    fn lambda_of(&self, mut function: Value, a: Value) -> Option<Value> {
        let (run, system) = (&*self.run, &self.run.system);
        for _ in 0..MOST_ELEMENTS {
            function = match run.machine.halves(function) {
                Some([head, _]) if head == system.lambda => return Some(function),
                Some([head, _]) if head == system.label => run.element(function, 2),
                Some([head, _]) if head == system.funarg => run.element(function, 1),
                Some(_) => return None,
                None => match run.definition(function) {
                    Some((Expr, expr)) => expr,
                    Some(_) => return None,
                    None => {
                        let mut bindings = run.machine.memory_to_look_at().elements(a);
                        run.machine.halves(bindings.find(|&binding| run.car(binding) == function)?)?[1]
                    }
                },
            };
        }
        None
    }

    fn application(&self, function: Value, args: Value, a: Value) -> String {
        let name = if self.run.machine.halves(function).is_some() {
            "the LAMBDA".to_owned()
        } else {
            self.brief(function)
        };
        let Some(lambda) = self.lambda_of(function, a) else {
            return match self.run.definition(function) {
                Some(_) if name == "RETURN" => {
                    "RETURN tells the newest PROG to end, with this value".to_owned()
                }
                Some(_) => format!("the subroutine {name} is applied"),
                None => format!("{} is taken as a function, and applied", self.brief(function)),
            };
        };
        let pairs = self.elements(self.run.element(lambda, 1)).into_iter().zip(self.elements(args));
        let pairs: Vec<String> = pairs
            .take(MOST_VARIABLES)
            .map(|(it, value)| format!("{} = {}", self.brief(it), self.brief(value)))
            .collect();
        format!(
            "{name} gives way to its body{}{}",
            if pairs.is_empty() { "" } else { ", with " },
            pairs.join(" and ")
        )
    }

    fn evaluation(&self, form: Value) -> String {
        let Some([head, _]) = self.run.machine.halves(form) else {
            return match self.run.get(form, self.run.system.apval) {
                Some(_) => format!("{} is a constant, whose value is on its property list", self.brief(form)),
                None => format!("{} is looked up in the list of pairs", self.brief(form)),
            };
        };
        match (self.run.definition(head), &*self.brief(head)) {
            (Some((Fexpr, _)), name) => format!("the FEXPR {name} is given its forms and the list of pairs"),
            (None, name) => format!("{name} has no definition, so it is looked up in the list of pairs"),
            (_, "FUNCTION") => {
                "FUNCTION makes a FUNARG list of the function and the list of pairs".to_owned()
            }
            (_, "PROG") => {
                "the PROG pairs its variables with NIL, and starts at its first statement".to_owned()
            }
            (_, "GO") => "GO tells the newest PROG where to carry on".to_owned(),
            (_, name) => format!("{name} pairs its name with its form"),
        }
    }

    fn decision(&self, frame: Frame, value: Value) -> String {
        let shown = self.brief(value);
        match frame.waits {
            Waits::Test if value == NIL => "the test is NIL, so its clause goes".to_owned(),
            Waits::Test => format!("the test is {shown}, so its clause is chosen"),
            Waits::Conjunct if value == NIL => "an operand is NIL, so the conjunction is false".to_owned(),
            Waits::Disjunct if value != NIL => format!("an operand is {shown}, so the disjunction is true"),
            Waits::Conjunct | Waits::Disjunct => {
                format!("an operand is {shown}, which decides nothing, so it goes")
            }
            Waits::Setq | Waits::Csetq => format!("{} is given the value {shown}", self.brief(frame.kept)),
            Waits::Case => format!("{shown} is compared with {}", self.brief(frame.kept)),
            Waits::Label => format!("GO tells the newest PROG to carry on at {shown}"),
            Waits::Errorset => "there has been no error, so ERRORSET gives the list of the value".to_owned(),
            _ => format!("the function has given {shown} for this tail of the list"),
        }
    }
}

impl Situation for Pause<'_, '_> {
    fn written(&self, format: Format, is_hollow: bool) -> String {
        if let Some([function, args]) =
            self.run.doublet.filter(|_| self.is_start).and_then(|it| self.run.machine.halves(it))
        {
            return format.wrap(&format!("{} {}", self.text(function), self.text(args)));
        }
        let mut frames = self.run.frames().take(MOST_FRAMES);
        let redex = match self.next {
            Next::Eval(form, _) => self.text(form),
            Next::Apply(function, args, _) | Next::Operate(function, args, _) => list(
                [self.text(function)]
                    .into_iter()
                    .chain(self.elements(args).into_iter().map(|it| self.quoted(it))),
            ),
            Next::Value(value) => match frames.next() {
                Some(frame) => self.around(frame, self.quoted(value), format.folds),
                None => self.text(value),
            },
        };
        let redex = if is_hollow { "\0".to_owned() } else { redex };
        let text = format.wrap(&frames.fold(redex, |inner, frame| self.around(frame, inner, format.folds)));
        if self.run.push_down.depth() > MOST_FRAMES { format!("{0} {text} {0}", self.gap()) } else { text }
    }

    fn value(&self) -> Option<Value> {
        if let (Next::Value(value), 0) = (self.next, self.depth) { Some(value) } else { None }
    }

    fn sentence(&self) -> String {
        match (self.next, self.run.newest()) {
            _ if self.is_start => {
                "evalquote applies the function to the arguments, which it does not evaluate".to_owned()
            }
            (Next::Apply(function, args, a) | Next::Operate(function, args, a), _) => {
                self.application(function, args, a)
            }
            (Next::Eval(form, _), _) => self.evaluation(form),
            (Next::Value(value), Some(frame)) => self.decision(frame, value),
            (Next::Value(_), None) => String::new(),
        }
    }

    fn callee(&self) -> Option<Name> {
        let function = match self.next {
            Next::Apply(function, ..) => function,
            Next::Eval(form, _) => self.run.car(form),
            _ => return None,
        };
        Name::of(self.run.machine.tree(function)).filter(|_| goes_on_applying(self.run, self.next))
    }

    fn arguments(&self) -> Vec<Value> {
        if let Next::Apply(_, args, _) = self.next { self.elements(args) } else { Vec::new() }
    }

    fn depth(&self) -> usize {
        self.depth
    }

    fn has_left(&self, depth: usize) -> bool {
        self.least_depth < depth
    }

    fn span(&self) -> Span {
        self.span
    }

    /// Each call with the pairs that it has put in front of its caller's.
    fn push_down_list(&self) -> Vec<Activation> {
        let (run, memory) = (&*self.run, self.run.machine.memory_to_look_at());
        let mut a = match self.next {
            Next::Eval(_, a) | Next::Apply(.., a) | Next::Operate(.., a) => a,
            Next::Value(_) => run.newest().map_or(NIL, |frame| frame.a),
        };
        let calls = run
            .frames()
            .filter(|frame| frame.waits.is_call())
            .map(|frame| (Some(self.brief(frame.kept)), frame.a));
        let mut activations = Vec::new();
        for (function, callers) in calls.chain([(None, NIL)]) {
            let own = memory.tails(std::mem::replace(&mut a, callers)).take_while(|&tail| tail != callers);
            let pairs = own.take(MOST_VARIABLES).filter_map(|tail| memory.pair(run.car(tail)));
            let slots =
                pairs.map(|(variable, value)| (Name::of(run.machine.tree(variable)), value)).collect();
            activations.push(Activation { function, slots });
        }
        activations.reverse();
        activations
    }

    fn contents(&self, slot: Value) -> String {
        self.text(slot)
    }

    fn constants(&self) -> Vec<Value> {
        if let Next::Value(value) = self.next { vec![value] } else { self.arguments() }
    }

    fn machine(&mut self) -> &mut Machine {
        self.run.machine
    }

    fn machine_to_look_at(&self) -> &Machine {
        self.run.machine
    }
}
