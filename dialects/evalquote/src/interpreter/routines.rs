//! The functions of appendix A that stand for machine code, and how the interpreter calls them.

use std::rc::Rc;

use lisp704_core::inner::{Attempts, MachineInner, ObjectList};
use lisp704_core::{Arity, Builtin, Failure, Machine, Name, Number, Reply, Value};

use super::push_down::Waits;
use super::{Next, Run, Step};
use crate::atoms::{self, NIL};
use crate::codes::Code;
use crate::library::properties::put;
use crate::library::{TABLES, arrays};
use crate::system::system;

const MOST_ARGUMENTS: usize = 20;

/// Takes the forms after its name, and the list of pairs.
type SpecialForm = fn(&mut Run<'_>, Value, Value) -> Step;
/// Takes the arguments, and the list of pairs.
type Reentrant = fn(&mut Run<'_>, [Value; 4], Value) -> Step;

const SPECIAL_FORMS: [(&str, SpecialForm); 11] = [
    ("QUOTE", |run, forms, a| run.quote(forms, a)),
    ("FUNCTION", |run, forms, a| run.function(forms, a)),
    ("LABEL", |run, forms, a| run.label(forms, a)),
    ("COND", |run, forms, a| run.evcon(forms, a)),
    ("AND", |run, forms, a| run.connective(Waits::Conjunct, forms, a)),
    ("OR", |run, forms, a| run.connective(Waits::Disjunct, forms, a)),
    ("SELECT", |run, forms, a| run.select(forms, a)),
    ("PROG", |run, forms, a| run.prog(forms, a)),
    ("GO", |run, forms, a| run.go(forms, a)),
    ("SETQ", |run, forms, a| run.assignment(Waits::Setq, forms, a)),
    ("CSETQ", |run, forms, a| run.assignment(Waits::Csetq, forms, a)),
];

/// The SUBRs that are part of the interpreter, each with its number of arguments.
const REENTRANT: [(&str, usize, Reentrant); 12] = [
    ("APPLY", 3, |_, [function, args, a, _], _| Ok(Next::Apply(function, args, a))),
    ("EVAL", 2, |_, [form, a, ..], _| Ok(Next::Eval(form, a))),
    ("EVLIS", 2, |run, [forms, a, ..], _| run.evlis(Waits::Element, forms, NIL, a)),
    ("SET", 2, |run, [variable, value, ..], a| run.set(variable, value, a, Code::A5)),
    ("RETURN", 1, |run, args, a| run.leave(args, a)),
    ("PROP", 3, |run, args, a| run.prop(args, a)),
    ("SASSOC", 3, |run, args, a| run.sassoc_or(args, a)),
    ("MAPLIST", 2, |run, args, a| run.map(Waits::Maplist, args, a)),
    ("MAPCON", 2, |run, args, a| run.map(Waits::Mapcon, args, a)),
    ("MAP", 2, |run, args, a| run.map(Waits::Map, args, a)),
    ("SEARCH", 4, |run, args, a| run.search(args, a)),
    ("ERRORSET", 4, |run, args, a| run.errorset(args, a)),
];

/// The library's functions, by what they take.
const LIBRARY: [(Operands, &str); 3] = [
    (
        Operands::Any,
        "CONS ATOM EQ EQUAL LIST NULL NOT RPLACA RPLACD NUMBERP \
         DEFINE DEFLIST ATTRIB GET CSET REMPROP FLAG REMFLAG PAIR SUBST SUBLIS ARRAY \
         APPEND CONC NCONC COPY CP1 REVERSE MEMBER LENGTH EFFACE PROG2 GENSYM INTERN REMOB \
         COMPILE SPECIAL UNSPECIAL COMMON UNCOMMON LAP OPDEFINE READLAP PUNCHLAP LOAD PLB EXCISE \
         READ PRINT PUNCH PRIN1 TERPRI PRINTPROP PUNCHDEF \
         STARTREAD ADVANCE ENDREAD PACK UNPACK CLEARBUFF MKNAM NUMOB LITER DIGIT OPCHAR DASH ERROR1 \
         TRACE UNTRACE TRACESET UNTRACESET COUNT UNCOUNT SPEAK ERROR RECLAIM PAUSE TEMPUS-FUGIT DUMP",
    ),
    (
        Operands::Numbers,
        "PLUS MINUS DIFFERENCE TIMES DIVIDE QUOTIENT REMAINDER ADD1 SUB1 MAX MIN RECIP EXPT \
         LESSP GREATERP ZEROP ONEP MINUSP FIXP FLOATP",
    ),
    (Operands::Bits, "LOGOR LOGAND LOGXOR LEFTSHIFT"),
];
/// Those of them that take any number of arguments, and are therefore FSUBRs.
const OPERATORS: [&str; 9] = ["LIST", "CONC", "PLUS", "TIMES", "MAX", "MIN", "LOGOR", "LOGAND", "LOGXOR"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operands {
    Any,
    Numbers,
    /// Integers, and the value is octal.
    Bits,
}

#[derive(Clone, Copy)]
enum Body {
    SpecialForm(SpecialForm),
    Reentrant(Reentrant),
    /// CAR, CDR, or a composition that its name spells.
    Path,
    Builtin(Builtin),
    /// A function that the library has as an M-expression.
    Written(Value),
}

pub(super) struct Routine {
    pub(super) name: String,
    pub(super) is_fsubr: bool,
    pub(super) arity: Arity,
    operands: Operands,
    body: Body,
}

impl Routine {
    /// The letters between C and R, if it is a composition.
    pub(super) fn path(&self) -> Option<&str> {
        matches!(self.body, Body::Path).then(|| &self.name[1..self.name.len() - 1])
    }
}

/// CAR, CDR, CAAR and so on to CDDDDR.
fn paths() -> impl Iterator<Item = String> {
    let letters =
        |length: u32, bits: u32| (0..length).map(move |place| if bits >> place & 1 == 0 { 'A' } else { 'D' });
    (1..=4).flat_map(move |length| {
        (0..1 << length).map(move |bits| format!("C{}R", String::from_iter(letters(length, bits))))
    })
}

fn in_library() -> impl Iterator<Item = (&'static str, Operands)> {
    LIBRARY.iter().flat_map(|&(operands, names)| names.split_whitespace().map(move |name| (name, operands)))
}

pub(crate) fn names() -> Vec<String> {
    let own = SPECIAL_FORMS.iter().map(|&(name, _)| name).chain(REENTRANT.iter().map(|&(name, ..)| name));
    own.chain(in_library().map(|(name, _)| name)).map(str::to_owned).chain(paths()).collect()
}

/// The code that each SUBR or FSUBR property stands for. The property is an index here, as it was an address.
#[derive(Clone, Default)]
pub(super) struct Routines(pub(super) Rc<[Routine]>);

/// Gives each function's name its property.
pub(crate) fn install(machine: &mut Machine) -> Result<(), Failure> {
    let (routines, system) = (all(machine)?, system(machine));
    for (index, routine) in routines.iter().enumerate() {
        let symbol = machine.memory().intern(&routine.name)?;
        let address = machine.memory().store_number(&Number::Small(index as i64))?;
        put(machine, symbol, if routine.is_fsubr { system.fsubr } else { system.subr }, address)?;
    }
    *machine.state() = Routines(routines.into());
    Ok(())
}

fn all(machine: &mut Machine) -> Result<Vec<Routine>, Failure> {
    let routine = |name: &str, arity, operands, body| {
        let is_fsubr = matches!(body, Body::SpecialForm(_)) || OPERATORS.contains(&name);
        Routine { name: name.to_owned(), is_fsubr, arity, operands, body }
    };
    let mut all = Vec::new();
    for (name, code) in SPECIAL_FORMS {
        all.push(routine(name, Arity::AtLeast(0), Operands::Any, Body::SpecialForm(code)));
    }
    for (name, count, code) in REENTRANT {
        all.push(routine(name, Arity::Exactly(count), Operands::Any, Body::Reentrant(code)));
    }
    all.extend(paths().map(|name| routine(&name, Arity::Exactly(1), Operands::Any, Body::Path)));
    for (name, operands) in in_library() {
        let own_name = if name == "NOT" { "NULL" } else { name };
        let (arity, body) =
            match TABLES.into_iter().flatten().rfind(|subr| subr.builtin.name.eq_ignore_ascii_case(own_name))
            {
                Some(subr) => (subr.builtin.arity, Body::Builtin(subr.builtin)),
                None => {
                    let function = machine.loader().library_value(&Name::of_symbol(name))?.unwrap_or(NIL);
                    (Arity::Exactly(machine.loader().arity(function).unwrap_or(0)), Body::Written(function))
                }
            };
        all.push(routine(name, arity, operands, body));
    }
    Ok(all)
}

impl Run<'_> {
    /// The index of the routine that a SUBR or FSUBR property stands for.
    pub(super) fn address(&self, property: Value) -> Option<usize> {
        let Number::Small(address) = self.machine.memory_to_look_at().number(property)? else { return None };
        usize::try_from(address).ok().filter(|&index| index < self.routines.len())
    }

    fn no_code(&self, name: Value) -> Failure {
        let name = self.machine.brief(name);
        Failure::undefined(format!(
            "the subroutine of {name} is none of the system's, and 7090 code does not run here"
        ))
    }

    pub(super) fn special_form(&mut self, name: Value, fsubr: Value, forms: Value, a: Value) -> Step {
        match self.routines[self.address(fsubr).ok_or_else(|| self.no_code(name))?].body {
            Body::SpecialForm(code) => code(self, forms, a),
            _ => self.evlis(Waits::Operand, forms, NIL, a),
        }
    }

    pub(super) fn operate(&mut self, name: Value, args: Value, a: Value) -> Step {
        self.transfer(name, self.get(name, self.system.fsubr).unwrap_or(NIL), args, a)
    }

    pub(super) fn subroutine(&mut self, name: Value, subr: Value, args: Value, a: Value) -> Step {
        if self.machine.memory_to_look_at().elements(args).nth(MOST_ARGUMENTS).is_some() {
            let reason = |name: &str| format!("{name} is given more than {MOST_ARGUMENTS} arguments");
            return Err(self.error_about(Code::A7, name, reason));
        }
        let body = self.address(subr).map(|index| self.routines[index].body);
        if matches!(body, Some(Body::Reentrant(_))) || self.is_traced(name) {
            self.enter(name, args, a)?;
        }
        self.transfer(name, subr, args, a)
    }

    /// The manual's `spread` and `TSX`. A missing argument is NIL, and an extra one is passed over.
    fn transfer(&mut self, name: Value, property: Value, args: Value, a: Value) -> Step {
        let Some(index) = self.address(property) else {
            let element = arrays::access(self.machine, name, property, args);
            return element.unwrap_or_else(|| Err(self.no_code(name))).map(Next::Value);
        };
        let routines = self.routines.clone();
        let routine = &routines[index];
        let mut spread = std::mem::take(&mut self.spread);
        spread.clear();
        spread.extend(self.machine.memory_to_look_at().elements(args));
        spread.resize(routine.arity.nearest(spread.len()), NIL);
        let step = match routine.body {
            Body::SpecialForm(_) => Err(self.no_code(name)),
            Body::Reentrant(code) => {
                code(self, [0, 1, 2, 3].map(|index| *spread.get(index).unwrap_or(&NIL)), a)
            }
            Body::Path => self.follow(routine.path().unwrap_or_default(), spread[0]).map(Next::Value),
            Body::Builtin(_) | Body::Written(_) => {
                self.machine.holding(&[], |machine| compute(machine, routine, &mut spread)).map(Next::Value)
            }
        };
        self.spread = spread;
        self.machine.count_effort().and(step)
    }

    fn follow(&mut self, path: &str, value: Value) -> Result<Value, Failure> {
        let mut letters = path.bytes();
        letters.try_rfold(
            value,
            |value, letter| if letter == b'A' { Ok(self.car(value)) } else { self.cdr(value) },
        )
    }

    /// An argument that must be a number, as the library can use it.
    pub(super) fn integer_operand(&mut self, function: &str, value: Value) -> Result<Value, Failure> {
        operand(self.machine, function, value, Operands::Bits)
    }
}

fn operand(
    machine: &mut Machine,
    function: &str,
    value: Value,
    operands: Operands,
) -> Result<Value, Failure> {
    let wrong =
        |code: Code, wanted| code.error(machine.needs(function, wanted, value), Some(machine.brief(value)));
    match atoms::number(machine, value) {
        None if operands == Operands::Numbers => Err(wrong(Code::I3, "a number")),
        None | Some(Number::Float(_)) if operands == Operands::Bits => Err(wrong(Code::I4, "an integer")),
        // MINUSP alone can tell −0 from 0.
        Some(number) if machine.memory_to_look_at().initial(value).is_some() && function != "MINUSP" => {
            Ok(machine.memory().store_number(&number)?)
        }
        _ => Ok(value),
    }
}

fn compute(machine: &mut Machine, routine: &Routine, args: &mut [Value]) -> Result<Value, Failure> {
    for argument in args.iter_mut().filter(|_| routine.operands != Operands::Any) {
        *argument = operand(machine, &routine.name, *argument, routine.operands)?;
        machine.held().push(*argument);
    }
    let reply = match routine.body {
        Body::Builtin(builtin) => (builtin.run)(machine, args),
        Body::Written(function) => Ok(Reply::Apply(function, args.to_vec())),
        _ => Ok(Reply::Value(NIL)),
    };
    let value = match reply {
        Ok(Reply::Value(value)) => Ok(value),
        other => other.and_then(|reply| machine.attempt(reply)),
    };
    let value = value.map_err(|failure| match (&*routine.name, routine.operands) {
        ("PACK", _) => Code::Ch1.of(failure),
        ("NUMOB", _) => Code::Ch2.of(failure),
        (_, Operands::Numbers) => Code::G1.of(failure),
        _ => failure,
    })?;
    let octal = (routine.operands == Operands::Bits).then(|| atoms::octal(&atoms::number(machine, value)?));
    Ok(octal.flatten().map_or(Ok(value), |numeral| machine.memory().fresh_symbol(&numeral))?)
}
