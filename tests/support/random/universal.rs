//! Random uses of programs as data, and of functions in data.

use lisp704::DialectName::{Binary, Linear, Memo8};
use lisp704::core::inner::read_program;
use lisp704::core::text::{Notation, Style};
use lisp704::core::{ItemKind, Options, Tree};

use super::Maker;

impl Maker<'_> {
    pub(crate) fn universal_program(mut self) -> String {
        self.is_universal = true;
        "same[it] = it\n".to_owned() + &self.program()
    }

    /// The form of an expression, where the translator cannot take it for a constant.
    fn computed(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        // Only in lisp can a form see the variables around it, and `t` and `f` would be taken for T and F.
        let outer = self.variables.clone();
        let sees_variables = self.is_lisp() && self.choose(2) == 1;
        self.variables.retain(|name| sees_variables && !["t", "f"].contains(name));
        let (text, dialect) = (format!("[{}]", make(self)), self.dialect.dialect());
        self.variables = outer;
        let program = read_program(dialect, &Options::default(), &text, None);
        let ItemKind::Expression(expr) = &program.items[0].kind else { panic!("{text} is no expression") };
        let form = dialect.represent(expr).unwrap();
        let style = Style { notation: Notation::Commas, ascii: false };
        format!("same[{}]", style.print(dialect, Tree::Written(&form), usize::MAX).unwrap())
    }

    /// A function of one argument, as a λ or as data.
    fn any_function(&mut self, depth: u32) -> String {
        let [first, rest, _, atom, _] = self.words();
        match self.choose(5) {
            0 => self.computed(|this| this.function(1, depth)),
            1 => format!("same[{}]", self.one_of(&[first, rest, atom, "same"]).to_uppercase()),
            2 => self.one_of(&[first, atom, "same"]).to_owned(),
            3 if self.is_lisp() => self.one_of(&["list", "cadr", "functionp", "same[LIST]"]).to_owned(),
            _ => self.function(1, depth),
        }
    }

    pub(super) fn universal_expression(&mut self, depth: u32) -> String {
        let ([first, rest, combine, atom, otherwise], is_lisp) = (self.words(), self.is_lisp());
        let (end, pairs) = match self.dialect {
            Memo8 | Linear => ("⋀", ""),
            Binary => ("END", ""),
            _ => ("NIL", "; NIL"),
        };
        let argument = self.expression(depth);
        match self.choose(if is_lisp { 12 } else { 8 }) {
            0 => format!("eval[{}{pairs}]", self.computed(|this| this.expression(depth + 1))),
            1 => format!("eval[{}{pairs}][{argument}]", self.computed(|this| this.function(1, depth))),
            2 => format!("twice[{}; {argument}]", self.any_function(depth)),
            3 => format!(
                "[{} → {}; {otherwise} → {}][{argument}]",
                self.test(0),
                self.any_function(depth),
                self.any_function(0)
            ),
            4 => format!("{first}[{combine}[{}; {end}]][{argument}]", self.any_function(depth)),
            5 => format!("{rest}[{combine}[A; {}]][{argument}]", self.function(1, depth)),
            6 => format!("{atom}[{}[{}]]", self.one_of(&["same", first, rest]), self.function(1, 0)),
            7 if is_lisp || self.dialect == Memo8 => {
                format!("apply[{}; {combine}[{argument}; {end}]]", self.any_function(depth))
            }
            8 => {
                let last = if self.choose(2) == 0 {
                    self.function(0, 0)
                } else {
                    self.computed(|this| this.function(0, 0))
                };
                format!(
                    "same[search][{argument}; atom; car; [{} → {last}; T → {}]]",
                    self.test(0),
                    self.value(1)
                )
            }
            9 => format!("eval[(CONS, X, (SAME, Y)); list[list[X; {argument}]; (Y, B)]]"),
            10 | 11 => {
                let body = self
                    .within(&["v"], |this| format!("cons[{}; {}]", this.action(depth), this.action(depth)));
                format!("prog[[v]; v := {body}; L: return[cons[v; NIL]]]")
            }
            _ => format!("{}[{argument}]", self.any_function(depth)),
        }
    }

    /// An argument that assigns or jumps.
    fn action(&mut self, depth: u32) -> String {
        let value = self.expression(depth);
        match self.choose(7) {
            0 => "v".to_owned(),
            1 => format!("v := {value}"),
            2 => format!("[{} → {}; T → {}]", self.test(0), self.action(0), self.action(0)),
            3 => format!("[{} → {}; T → v]", self.test(0), self.one_of(&["go[L]", "return[v]"])),
            4 => format!("λ[[u]; cons[{}; u]][{value}]", self.action(0)),
            5 => format!("prog[[u]; u := {}; [atom[u] → go[L]]; return[u]]", self.action(0)),
            _ => format!("[atom[v := {value}] ∧ atom[{}]]", self.action(0)),
        }
    }
}
