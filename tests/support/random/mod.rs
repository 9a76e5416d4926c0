//! Programs and values, made from a string of random choices.

mod classic;
mod effects;
mod universal;

use lisp704::DialectName::{self, Binary, Linear, Lisp, Lisp15, Memo8};

/// Names that the translator must keep apart from its own and from each dialect's.
const VARIABLES: [&str; 8] = ["x", "y", "z", "t", "f", "list", "join", "d"];
const FUNCTIONS: [&str; 8] = ["g", "h", "ready", "element", "rest_dot", "tail", "equal", "depth"];
const ATOMS: [&str; 12] = ["A", "B", "A", "C", "NIL", "T", "F", "1", "0", "DOT", "AB", "END"];

pub(crate) struct Maker<'a> {
    choices: std::slice::Iter<'a, u8>,
    dialect: DialectName,
    variables: Vec<&'static str>,
    /// The functions defined so far, each with its number of arguments.
    functions: Vec<(&'static str, usize)>,
    /// Programs may run for ever, have effects, and use what the translator does not carry.
    is_wild: bool,
    /// They may also change list structure and call FEXPRs.
    is_lisp15_alone: bool,
    /// Programs may evaluate computed forms, keep functions in data, and act inside arguments.
    is_universal: bool,
}

impl<'a> Maker<'a> {
    pub(crate) fn new(dialect: DialectName, choices: &'a [u8]) -> Self {
        Self {
            choices: choices.iter(),
            dialect,
            variables: Vec::new(),
            functions: Vec::new(),
            is_wild: false,
            is_lisp15_alone: false,
            is_universal: false,
        }
    }

    /// The first choice is the simplest, and is made when the choices have run out.
    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().copied().unwrap_or(0)) % count
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.choose(options.len())]
    }

    fn is_lisp(&self) -> bool {
        matches!(self.dialect, Lisp | Lisp15)
    }

    fn words(&self) -> [&'static str; 5] {
        match self.dialect {
            Lisp | Lisp15 => ["car", "cdr", "cons", "atom", "T"],
            Linear => ["first", "rest", "combine", "char", "T"],
            _ => ["first", "rest", "combine", "atom", "1"],
        }
    }

    pub(crate) fn value(&mut self, depth: u32) -> String {
        if self.dialect == Linear {
            let signs = ["A", "B", "T", "1", "(", ")", ",", " ", "a", "λ", "%", "\\\"", "\\\\", "·", "|"];
            return format!(
                "\"{}\"",
                (0..self.one_of(&[1, 3, 0, 2, 5, 1])).map(|_| self.one_of(&signs)).collect::<String>()
            );
        }
        let length = if depth == 0 { 0 } else { self.one_of(&[0, 2, 1, 3, 2]) };
        let mut elements =
            |count: usize| (0..count).map(|_| self.value(depth - 1)).collect::<Vec<_>>().join(",");
        match length {
            0 => self.atom().to_owned(),
            _ => {
                let inside = elements(length);
                self.list(inside, length, depth)
            }
        }
    }

    fn atom(&mut self) -> &'static str {
        match self.choose(12) {
            9 if self.dialect == Memo8 => "⋀",
            10 => self.one_of(&["|a b|", "|(|", "|NIL*|", "|DOT*|", "|%|", "|1.5x|", "||", "|1*|"]),
            _ => self.one_of(&ATOMS),
        }
    }

    fn list(&mut self, inside: String, length: usize, depth: u32) -> String {
        match (self.dialect, length) {
            (Binary, 2) => format!("({inside})"),
            (Binary, _) => format!("({},{})", self.value(depth - 1), self.value(depth - 1)),
            (Lisp | Lisp15, _) if self.choose(5) == 4 => format!("({inside} · {})", self.atom()),
            _ => format!("({inside})"),
        }
    }

    fn within(&mut self, names: &[&'static str], make: impl FnOnce(&mut Self) -> String) -> String {
        self.variables.extend(names);
        let made = make(self);
        self.variables.truncate(self.variables.len() - names.len());
        made
    }

    fn names(&mut self, count: usize) -> Vec<&'static str> {
        let first = self.choose(VARIABLES.len());
        if self.is_wild && count == 1 && first < 2 {
            return vec![self.one_of(&["not", "and", "or", "null"])];
        }
        (0..count).map(|index| VARIABLES[(first + index) % VARIABLES.len()]).collect()
    }

    fn arguments(&mut self, count: usize, depth: u32) -> String {
        (0..count).map(|_| self.expression(depth)).collect::<Vec<_>>().join("; ")
    }

    fn is_leaf(&self, operand: &str) -> String {
        match self.dialect {
            Memo8 => format!("[null[{operand}] ∨ atom[{operand}]]"),
            Linear => format!("null[{operand}]"),
            _ => format!("atom[{operand}]"),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.choose(if depth == 0 { 3 } else { 8 }) {
            0 => format!("{}[{}]", self.words()[3], self.expression(inner)),
            1 if self.dialect != Binary => format!("null[{}]", self.expression(inner)),
            1 | 2 => format!(
                "[{} {} {}]",
                self.expression(inner),
                self.one_of(&["=", "≠"]),
                self.one_of(&["A", "B", "T"])
            ),
            3 => format!("[{} = {}]", self.expression(inner), self.expression(inner)),
            4 => format!("¬{}", self.test(inner)),
            5 | 6 => format!("[{} {} {}]", self.test(inner), self.one_of(&["∧", "∨", "⊃"]), self.test(inner)),
            // Beside a connective, parentheses would hold a formula.
            _ => format!("[{}]", self.expression(inner)),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        let ([first, rest, combine, _, otherwise], inner) = (self.words(), depth.saturating_sub(1));
        if self.is_wild && depth > 0 && self.choose(4) == 3 {
            return self.wild_expression(inner);
        }
        if self.is_universal && depth > 0 && self.choose(3) == 2 {
            return self.universal_expression(inner);
        }
        match self.choose(if depth == 0 { 3 } else { 16 }) {
            0 | 1 | 3 if !self.variables.is_empty() => self.one_of(&self.variables.clone()).to_owned(),
            4 => format!("{}[{}]", self.one_of(&[first, rest]), self.expression(inner)),
            5 | 6 => format!("{combine}[{}]", self.arguments(2, inner)),
            7 | 8 => format!(
                "[{} → {}; {otherwise} → {}]",
                self.test(inner),
                self.expression(inner),
                self.expression(inner)
            ),
            9 | 10 if !self.functions.is_empty() => {
                let (name, count) = self.one_of(&self.functions.clone());
                format!("{name}[{}]", self.arguments(count, inner))
            }
            11 => {
                let count = 1 + self.choose(2);
                format!("{}[{}]", self.function(count, inner), self.arguments(count, inner))
            }
            12 => format!("twice[{}; {}]", self.function(1, inner), self.expression(inner)),
            13 => format!("[{}]", self.test(inner)),
            14 if self.is_lisp() => self.prog(inner),
            15 => format!(
                "label[walk; λ[[w]; {}]][{}]",
                self.within(&["w"], |this| this.recursion("walk", &["w"], inner)),
                self.expression(inner)
            ),
            _ => self.value(2),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        match self.choose(if depth == 0 { 1 } else { 4 }) {
            0 => self.one_of(&["1", "2", "0", "-7", "34359738368", "2.5"]).to_owned(),
            1 => format!("[{} → {}; T → 3]", self.test(0), self.number(depth - 1)),
            _ => format!(
                "[{} {} {}]",
                self.number(depth - 1),
                self.one_of(&["+", "−", "·", "/"]),
                self.number(depth - 1)
            ),
        }
    }

    fn wild_expression(&mut self, depth: u32) -> String {
        let (name, count) =
            if self.functions.is_empty() { ("twice", 2) } else { self.one_of(&self.functions.clone()) };
        let symbol = name.to_uppercase();
        if self.is_lisp15_alone && self.choose(3) == 2 {
            return self.manual_expression(&symbol, count, depth);
        }
        match self.choose(if self.is_lisp() { 14 } else { 7 }) {
            0 => format!("not[{}]", self.test(depth)),
            1 => format!("{}[{}; {}]", self.one_of(&["and", "or"]), self.test(depth), self.expression(depth)),
            2 => format!("spin[{}]", self.expression(0)),
            3 => self.one_of(&VARIABLES).to_owned(),
            4 => {
                let wrong = self.one_of(&[count + 1, count - 1]);
                format!("{}[{}]", self.one_of(&[name, self.words()[2]]), self.arguments(wrong, depth))
            }
            5 => format!("kept[{}]", self.expression(depth)),
            6 => format!("[{} → {}]", self.test(depth), self.expression(depth)),
            7 => self.number(2),
            8 => format!("[{} {} {}]", self.number(1), self.one_of(&["<", "≥", "="]), self.number(1)),
            9 => format!("cadr[list[{}]]", self.arguments(2, depth)),
            10 | 11 => format!(
                "then[{}[({symbol}, NULL)]; {}]",
                self.one_of(&["trace", "untrace"]),
                self.expression(depth + 1)
            ),
            12 if self.dialect == Lisp15 => {
                format!("then[cset[{symbol}; {}]; {}]", self.function(count, 0), self.expression(depth + 1))
            }
            _ => format!("λ[[c]; then[c := {}; λ[[]; c][]]][A]", self.expression(depth)),
        }
    }

    /// What only LISP 1.5 has. `symbol` names a function of `count` arguments.
    fn manual_expression(&mut self, symbol: &str, count: usize, depth: u32) -> String {
        match self.choose(11) {
            0 | 1 => {
                let function = self.one_of(&["rplaca", "rplacd", "nconc", "efface"]);
                format!("{function}[cons[{}]; {}]", self.arguments(2, depth), self.expression(depth))
            }
            2 => format!("{}[cell; {}]", self.one_of(&["rplaca", "rplacd"]), self.expression(depth)),
            3 => format!("then[rplacd[cell; cell]; {}[cell]]", self.one_of(&["cadr", "copy", "car"])),
            4 => format!("if[{}; {}]", self.test(depth), self.arguments(2, depth)),
            5 => format!("select[{}; [A][{}]; B]", self.expression(0), self.expression(depth)),
            6 => {
                let (test, value) = (self.test(depth), self.expression(depth));
                format!("prog[[v]; if[{test}; v := {value}; go[L]]; if[v; return[v]; NIL]; L: return[B]]")
            }
            7 => {
                let (part, argument) = (self.one_of(&["CAR", "CDR", "ATOM", "IF"]), self.value(2));
                format!("list[form[{argument}]; rplaca[caddr[form]; {part}]; form[{argument}]]")
            }
            8 => format!("then[rplaca[cddr[get[{symbol}; EXPR]]; (QUOTE, A)]; {}]", self.expression(depth)),
            9 => {
                let indicator = self.one_of(&["FEXPR", "APVAL"]);
                let call = format!("{}[{}]", symbol.to_lowercase(), self.arguments(count, 0));
                format!(
                    "list[deflist[(({symbol}, (LAMBDA, (L, A), L))); {indicator}]; {call}; remprop[{symbol}; {indicator}]; {call}]"
                )
            }
            _ => format!("errorset[({symbol}, X); 100000; NIL; list[cons[X; {}]]]", self.expression(depth)),
        }
    }

    fn function(&mut self, count: usize, depth: u32) -> String {
        let names = self.names(count);
        format!("λ[[{}]; {}]", names.join("; "), self.within(&names, |this| this.expression(depth)))
    }

    /// A body that calls its function only on a part of the first argument.
    fn recursion(&mut self, name: &str, parameters: &[&str], depth: u32) -> String {
        let ([first, rest, combine, _, otherwise], own) = (self.words(), parameters[0]);
        let others: String = parameters[1..].iter().map(|_| format!("; {}", self.expression(1))).collect();
        let again = format!("{name}[{rest}[{own}]{others}]");
        let step = match self.choose(3) {
            0 => again,
            1 => format!("{combine}[{first}[{own}]; {again}]"),
            _ => format!("{combine}[{}; {again}]", self.expression(depth)),
        };
        format!("[{} → {}; {otherwise} → {step}]", self.is_leaf(own), self.expression(depth))
    }

    fn prog(&mut self, depth: u32) -> String {
        let (list, start) = (self.expression(depth), self.expression(depth));
        let body = self.within(&["v"], |this| {
            format!(
                "[{} → v := {}; {} → return[{}]]; v := {}",
                this.test(1),
                this.expression(1),
                this.test(1),
                this.expression(1),
                this.expression(depth)
            )
        });
        format!(
            "λ[[l; s]; prog[[v]; v := s; L: [atom[l] → return[v]]; {body}; l := cdr[l]; go[L]]][{list}; {start}]"
        )
    }

    /// An argument that is likely to have no value, for one of several reasons.
    fn trouble(&mut self) -> String {
        let [first, rest, ..] = self.words();
        match self.choose(4) {
            0 => self.one_of(&["sink[A]", "spin[A]"]).to_owned(),
            1 => format!("{}[{rest}[A]]", self.one_of(&[first, rest])),
            2 => format!("{first}[λ[[]; A]]"),
            _ => self.value(1),
        }
    }

    /// A body that uses its variables in some order, with chances to fail in between.
    fn uses(&mut self, depth: u32) -> String {
        let [first, _, combine, atom, otherwise] = self.words();
        match self.choose(if depth == 0 { 1 } else { 5 }) {
            0 => self.one_of(&self.variables.clone()).to_owned(),
            1 => format!("{first}[{}]", self.uses(depth - 1)),
            2 => format!(
                "[{atom}[{}] → {}; {otherwise} → {}]",
                self.uses(0),
                self.uses(depth - 1),
                self.uses(depth - 1)
            ),
            _ => format!("{combine}[{}; {}]", self.uses(depth - 1), self.uses(depth - 1)),
        }
    }

    fn definition(&mut self, name: &str, count: usize) -> String {
        let names = self.names(count);
        let body = self.within(&names, |this| {
            if this.choose(2) == 0 { this.expression(3) } else { this.recursion(name, &names, 2) }
        });
        format!("{name}[{}] = {body}\n", names.join("; "))
    }

    fn call_on_values(&mut self, (name, count): (&str, usize)) -> String {
        format!("{name}[{}]", (0..count).map(|_| self.value(3)).collect::<Vec<_>>().join("; "))
    }

    /// A program that may also redefine its functions. Its last items are evaluated once for each
    /// element of `many`, which the caller must define, and which must not change their values.
    pub(crate) fn wild_program(mut self) -> String {
        self.is_wild = true;
        let [_, rest, _, atom, otherwise] = self.words();
        let is_last = self.is_leaf("many_");
        let mut text = format!(
            "spin[x] = spin[x]\nsink[x] = {atom}[sink[x]]\nthen[u; v] = v\nkeep[y] = λ[[x]; twice[λ[[z]; z]; x]]\nkept = keep[B]
            again[many_; it_] = [{is_last} → it_[]; {atom}[it_[]] → again[{rest}[many_]; it_]; {otherwise} → again[{rest}[many_]; it_]]
            after[many_; it_] = [{is_last} → it_[]; {otherwise} → after[{rest}[many_]; it_]]\n"
        );
        text += &self.program();
        for function @ (name, count) in self.functions.clone() {
            text += &format!("keep[y] = λ[[x]; {name}[{}]]\nkept = keep[B]\n", vec!["x"; count].join("; "));
            match self.choose(4) {
                // The new body may call only what the old one could, so that no recursion arises.
                1 => {
                    let all = std::mem::take(&mut self.functions);
                    text += &self.definition(name, count);
                    self.functions = all;
                }
                2 if self.is_lisp() => {
                    text += &format!("{name} = (LAMBDA, ({}), Y)\n", ["U", "V", "W"][..count].join(", "))
                }
                _ => {}
            }
            text += &format!("[kept[A]]\n[again[many; λ[[]; {}]]]\n", self.call_on_values(function));
        }
        for _ in 0..3 {
            let body = self.within(&["x", "y"], |this| this.uses(2));
            text += &format!(
                "both[x; y] = {body}\n[after[many; λ[[]; both[{}; {}]]]]\n",
                self.trouble(),
                self.trouble()
            );
        }
        text + &format!("[again[many; λ[[]; {}]]]\n", self.expression(3))
    }

    /// A wild program of `lisp15` that also changes lists, forms and definitions, and calls FEXPRs.
    pub(crate) fn manual_program(mut self) -> String {
        self.is_lisp15_alone = true;
        let start = "cell = list[A]\nform = (LAMBDA, (U), (CAR, U))
            deflist[((IF, (LAMBDA, (L, A), (EVAL, (COND, ((EVAL, (CAR, L), A), (CADR, L)), (T, (CADDR, L))), A)))); FEXPR]\n";
        start.to_owned() + &self.wild_program()
    }

    /// A few definitions, and then a few expressions. Unless it is wild, it ends.
    pub(crate) fn program(&mut self) -> String {
        let mut text = "twice[fn; arg] = fn[fn[arg]]\n".to_owned();
        let first = self.choose(FUNCTIONS.len());
        for name in (0..self.choose(4)).map(|index| FUNCTIONS[(first + index) % FUNCTIONS.len()]) {
            let count = 1 + self.choose(3);
            text += &self.definition(name, count);
            self.functions.push((name, count));
        }
        for function in self.functions.clone() {
            text += &format!("[{}]\n", self.call_on_values(function));
        }
        text + &format!("[{}]\n[{}]\n", self.expression(3), self.expression(3))
    }
}
