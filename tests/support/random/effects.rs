//! Random programs of `lisp` with integers, property lists, printing, reading and shared variables.

use super::Maker;

const START: &str = "\
then[u; v] = v
counter[n] = λ[[by]; n := n + by]
tally = counter[10]
each[l; fn] = [null[l] → NIL; T → cons[fn[car[l]]; each[cdr[l]; fn]]]
size[x] = [numberp[x] → x; atom[x] → 1; T → size[car[x]] − size[cdr[x]]]
";

impl Maker<'_> {
    /// If it `is_wild`, its items may also read, fail, or be equations.
    pub(crate) fn program_with_effects(&mut self, is_wild: bool) -> String {
        let mut text = START.to_owned();
        for name in ["g", "h"] {
            let body = self.within(&["x", "y"], |this| this.sum(2, is_wild));
            text += &format!("{name}[x; y] = {body}\n");
            self.functions.push((name, 2));
        }
        for _ in 0..4 {
            let (left, right) = (self.sum(3, is_wild), self.sum(1, is_wild));
            text += &match self.choose(4) {
                0 => format!("[{left}]\n"),
                1 if is_wild => format!("[{left}] = [{right}]\n"),
                2 => format!("kept = {left}\nlist[kept; {right}; NUMBER; PRINTED]\n"),
                _ => format!("cons[{left}; {right}]\n"),
            };
        }
        text
    }

    fn sum(&mut self, depth: u32, is_wild: bool) -> String {
        if depth == 0 || self.choose(8) == 0 {
            let mut leaves = vec!["1", "0", "[−7]", "99", "1000", "123456789012345678901", "[−10]"];
            leaves.extend(self.variables.iter().chain(&self.variables));
            return self.one_of(&leaves).to_owned();
        }
        let kind = self.choose(14);
        let (a, b) = (self.sum(depth - 1, is_wild), self.sum(depth - 1, is_wild));
        let (symbol, indicator) = (self.one_of(&["A", "NIL"]), self.one_of(&["P", "2"]));
        match kind {
            0 | 1 => format!("[{a} {} {b}]", self.one_of(&["+", "−", "·"])),
            2 => format!("{}[{a}; abs[{b}] + {}]", self.one_of(&["quotient", "rem"]), u8::from(!is_wild)),
            3 => format!(
                "[{a} {} {b} → {}; T → 5]",
                self.one_of(&["<", "=", "≥", "≠"]),
                self.sum(depth - 1, is_wild)
            ),
            4 => format!("put[{symbol}; {indicator}; {a}]"),
            5 => format!("size[get[{symbol}; {indicator}]]"),
            6 => format!("car[print[cons[{a}; {b}]]]"),
            7 => format!("tally[{a}]"),
            8 if !self.functions.is_empty() => {
                format!("{}[{a}; {b}]", self.one_of(&self.functions.clone()).0)
            }
            9 => format!(
                "size[each[list[{a}; {b}]; λ[[z]; {}]]]",
                self.within(&["z"], |this| this.sum(depth - 1, is_wild))
            ),
            10 => {
                let step = self.within(&["s", "i"], |this| this.sum(depth - 1, is_wild));
                format!(
                    "λ[[s]; prog[[i; f]; i := 0; f := λ[[]; s]; L: [i > 1 → return[f[]]]; s := {step}; i := i + 1; go[L]]][{a}]"
                )
            }
            11 => format!("[{a} > 0 ∧ print[{b}] > 0 → 1; T → minus[3]^3]"),
            12 if is_wild => "size[read[]]".to_owned(),
            _ => format!("then[{a}; {b}]"),
        }
    }
}
