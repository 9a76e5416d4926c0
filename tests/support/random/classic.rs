//! Programs in the style of the period. They keep data on property lists, assign free variables, change
//! lists, store closures and call through APPLY. Most of their items have values, so that each runs far.

use super::Maker;

const VARIABLES: [&str; 4] = ["X", "Y", "U", "V"];
/// Each function may call those before it.
const FUNCTIONS: [&str; 5] = ["F1", "F2", "F3", "F4", "F5"];

const START: &str = "(SETQ X 'GX) (SETQ U 'GU) (CSETQ Y 'GY) (CSETQ V 'GV) (SETQ N 0) (SETQ CELL (LIST 'A 'B))
(DEFUN F0 (X Y) (CONS Y U))
(DEFUN EACH (Y V) (COND ((ATOM Y) NIL) (T (CONS (APPLY V (LIST (CAR Y))) (EACH (CDR Y) V)))))
(DEFUN PAIRS (V) (COND ((ATOM V) (LIST V)) (T V)))
(DEFUN SHALLOW (V N) (COND ((ATOM V) V) ((ZEROP N) 'MORE) (T (CONS (SHALLOW (CAR V) (SUB1 N)) (SHALLOW (CDR V) (SUB1 N))))))
(NULL (PUT 'P 'RULE 'CONS)) (NULL (PUT 'Q 'RULE (FUNCTION F0)))\n";

impl Maker<'_> {
    fn symbol(&mut self) -> &'static str {
        self.one_of(&["'P", "'Q", "NIL", "(COND ((ATOM X) 'P) (T 'Q))"])
    }

    fn indicator(&mut self) -> &'static str {
        self.one_of(&["'HUE", "'SIZE", "'HUE", "(CAR '(HUE))", "1", "(PLUS 0.5 0.5)", "(CADR '(A SIZE))"])
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 || self.choose(3) == 0 {
            let all = ["1", "5", "N", "0", "-3", "1073741823", "34359738368", "4611686018427387903", "2.0"];
            return self.one_of(&all).to_owned();
        }
        let (left, right) = (self.integer(depth - 1), self.integer(depth - 1));
        match self.choose(4) {
            0 => format!("(LEFTSHIFT {left} {})", self.one_of(&["1", "-2", "30", "61", "-64", "70"])),
            1 => format!("({} {left} {right} N)", self.one_of(&["MAX", "MIN", "LOGOR", "LOGXOR"])),
            _ => format!(
                "({} {left} {right})",
                self.one_of(&["PLUS", "DIFFERENCE", "LOGAND", "MAX", "LOGXOR"])
            ),
        }
    }

    fn lambda(&mut self, count: usize, depth: u32) -> String {
        let first = self.choose(VARIABLES.len());
        let names: Vec<&str> = (0..count).map(|index| VARIABLES[(first + index) % VARIABLES.len()]).collect();
        format!("(LAMBDA ({}) {})", names.join(" "), self.form(depth))
    }

    fn earlier(&mut self) -> &'static str {
        self.one_of(&self.functions.clone()).0
    }

    /// Something that APPLY takes, with two arguments.
    fn applicable(&mut self, depth: u32) -> String {
        match self.choose(6) {
            0 => format!("'{}", self.earlier()),
            1 => format!("(FUNCTION {})", self.earlier()),
            2 => format!("(FUNCTION {})", self.lambda(2, depth)),
            3 => format!("'{}", self.lambda(2, depth)),
            4 => format!("'{}", self.one_of(&["CONS", "LIST", "EQ", "PROG2"])),
            _ => format!("(GET '{} 'RULE)", self.one_of(&["P", "Q"])),
        }
    }

    fn form(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.one_of(&["X", "Y", "U", "V", "'A", "CELL", "NIL", "N"]).to_owned();
        };
        let [one, other] = [inner, inner / 2].map(|depth| self.form(depth));
        let variable = self.one_of(&VARIABLES);
        match self.choose(24) {
            0 => one,
            1 => format!("(CONS {one} {other})"),
            2 => format!("(COND ((ATOM {other}) {one}) (T {}))", self.form(inner)),
            3 | 4 => format!("({} {one} {other})", self.earlier()),
            5 => format!("(SETQ {variable} {one})"),
            6 => format!("(LIST {variable} (SETQ {variable} {other}) {one} {variable})"),
            7 => format!("({} {variable} {one})", self.one_of(&["CSETQ", "SETQ"])),
            8 => format!("(SET '{variable} {one})"),
            9 => format!("(LIST (GET {} {}) {one})", self.symbol(), self.indicator()),
            10 => format!("(PUT {} {} {one})", self.symbol(), self.indicator()),
            11 => format!("(PROG2 (REMPROP {} {}) {one})", self.symbol(), self.indicator()),
            12 => format!("({} (PAIRS {other}) {one})", self.one_of(&["RPLACA", "RPLACD"])),
            13 => format!("(NCONC {} {one})", self.one_of(&["(LIST X Y)", "NIL", "(CONS U V)"])),
            14 => format!("(APPLY {} (LIST {one} {other}))", self.applicable(inner / 2)),
            15 => format!("(APPLY {} (CDR (LIST 'A {one} {other})))", self.applicable(inner / 2)),
            16 => format!(
                "({} (LIST {one} 'B) (FUNCTION {}))",
                self.one_of(&["MAPCAR", "EACH", "MAPLIST"]),
                self.lambda(1, inner)
            ),
            17 => format!("(PROG2 (PUT 'Q 'RULE (FUNCTION {})) {one})", self.lambda(2, inner / 2)),
            18 => format!("({} {other})", self.lambda(1, inner)),
            19 => format!(
                "(PROG (K {variable}) (SETQ K 2) L (SETQ {variable} {one}) (COND ((ZEROP (SETQ K (SUB1 K))) (RETURN {other}))) (GO L))"
            ),
            20 => format!("(PROG2 (SETQ N (LOGAND 7 (ADD1 N))) (CONS {} {one}))", self.integer(2)),
            21 => format!("(LIST (GET '{variable} 'APVAL) {one} (GET '{variable} 'APVAL))"),
            22 if self.is_wild => self.upheaval(variable, &one),
            _ => format!("(PROG2 {one} {other})"),
        }
    }

    /// Something that makes routines out of date while they are running.
    fn upheaval(&mut self, variable: &str, form: &str) -> String {
        let change = match self.choose(5) {
            0 => format!("(RPLACA (CDDR (GET 'F0 'EXPR)) '{variable})"),
            1 => format!("(PUT 'F0 (CAR '(EXPR)) '(LAMBDA (U V) (SETQ {variable} U)))"),
            2 => {
                format!("({} '({} GET))", self.one_of(&["TRACE", "UNTRACE"]), self.one_of(&["MAX", "LOGAND"]))
            }
            3 => format!("(RPLACA (PAIRS (GET '{variable} 'APVAL)) 'CHANGED)"),
            _ => format!("(EVAL '{} (LIST (CONS '{variable} 'GIVEN)))", self.form(1)),
        };
        format!("(LIST (F0 X Y) (NULL {change}) (F0 X Y) {form})")
    }

    /// It is in blank notation.
    pub(crate) fn classic_program(mut self) -> String {
        let mut text = START.to_owned();
        self.is_wild = self.choose(2) == 1;
        if self.choose(4) == 3 {
            text += "(DEFUN UNUSED (LIST GET RPLACD) NIL)\n";
        }
        self.functions.push(("F0", 2));
        for name in FUNCTIONS {
            let [variable, other] = self.one_of(&[["X", "Y"], ["U", "X"], ["V", "U"], ["Y", "V"]]);
            let (depth, parameters) = (self.choose(3) as u32, format!("({variable} {other})"));
            let [test, first, next, body] = [depth / 2, depth, 1, 3].map(|depth| self.form(depth));
            text += &match self.choose(2) {
                0 => format!("(DEFUN {name} {parameters} {body})\n"),
                _ => format!(
                    "(DEFUN {name} {parameters} (COND ((EQ {test} 'E) {first}) ((ATOM {variable}) {body}) (T ({name} (CDR {variable}) {next}))))\n"
                ),
            };
            self.functions.push((name, 2));
        }
        for name in FUNCTIONS.iter().chain(&FUNCTIONS) {
            text += &format!(
                "(SHALLOW ({name} (LIST 'C 'D) 'E) 7)\n(SHALLOW (LIST X Y U V CELL (GET 'P 'HUE)) 8)\n"
            );
        }
        text
    }
}
