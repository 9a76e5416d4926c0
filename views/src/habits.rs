//! What those who know Common Lisp or Scheme will write, and how it was written at first.

/// Names, and what to write for them in every dialect that has forms.
const FORMS: [(&str, &str); 16] = [
    ("if when unless case", "a conditional is (COND, (p, a), (T, b)), or as an M-expression [p → a; T → b]"),
    ("else otherwise", "the last test of a conditional is T: [p → a; T → b]"),
    (
        "let let* letrec flet",
        "bind variables by applying a LAMBDA, ((LAMBDA, (X), body), value), or as an M-expression λ[[x]; body][value]",
    ),
    ("labels", "a local recursive function is (LABEL, F, (LAMBDA, …)), or as an M-expression label[f; λ[…]]"),
    (
        "defvar defparameter defconstant def",
        "a constant is defined by (DEFINE, X, (A, B)), or as an M-expression x = (A, B)",
    ),
    ("de df", "a function is defined by (DEFUN F (X) body), or as an M-expression f[x] = body"),
    ("fn", "a function is (LAMBDA, (X), body), or as an M-expression λ[[x]; body]"),
    ("cond", "as an M-expression a conditional is [p → a; T → b]"),
    ("quote", "in an M-expression a constant stands for itself, and needs no QUOTE"),
    ("funcall", "a variable may stand for a function, so write (F, X), or as an M-expression f[x]"),
    ("#t true", "truth is T"),
    ("#f false", "falsehood is F"),
    ("pair? consp", "ask whether it is no atom: (NOT, (ATOM, X)), or as an M-expression ¬atom[x]"),
    ("rplaca rplacd nconc conc efface", "a pair never changes here, so make a new one"),
    ("defmacro define-syntax", "there are no macros, so write a function"),
    (
        "load require import include",
        "a program loads no file; give several files together, as in `lisp704 lists.lisp main.lisp`, or use `:load` in the REPL",
    ),
];

/// The same in the dialects that have numbers and `prog`.
const PROGRAMS: [(&str, &str); 9] = [
    (
        "progn begin",
        "statements stand in a PROG: (PROG, (), s, …, (RETURN, e)), or as an M-expression prog[[]; s; …; return[e]]",
    ),
    ("loop do dolist dotimes while", "a loop is a recursive function, or a PROG with a label and GO"),
    ("setf set!", "a variable of a PROG is assigned by (SETQ, X, e), or as an M-expression x := e"),
    ("putprop defprop", "a property is given by (PUT symbol indicator value), with the value last"),
    ("<=", "write (NOT, (GREATERP, X, Y)), or as an M-expression x ≤ y"),
    (">=", "write (NOT, (LESSP, X, Y)), or as an M-expression x ≥ y"),
    ("1+", "write (PLUS, X, 1), or as an M-expression x + 1"),
    ("1-", "write (DIFFERENCE, X, 1), or as an M-expression x − 1"),
    ("zero?", "write (EQ, X, 0), or as an M-expression x = 0"),
];

/// Functions that only have another name.
const RENAMED: [(&str, &str); 18] = [
    ("+", "plus"),
    ("- −", "difference"),
    ("* ×", "times"),
    ("/", "quotient"),
    ("<", "lessp"),
    (">", "greaterp"),
    ("= eq? eqv? eql", "eq"),
    ("equal? equalp", "equal"),
    ("null? endp empty?", "null"),
    ("atom? symbol? symbolp", "atom"),
    ("number?", "numberp"),
    ("mod modulo remainder", "rem"),
    ("display write princ prin1 write-line format", "print"),
    ("member memq member?", "among"),
    ("second", "cadr"),
    ("third", "caddr"),
    ("head", "car"),
    ("tail", "cdr"),
];

fn look_up(table: &[(&str, &'static str)], spelling: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.split(' ').any(|name| name == spelling)).map(|&(_, found)| found)
}

/// What to write for a later Lisp's name. `has` says whether the dialect has a function.
pub(crate) fn mend(spelling: &str, has: impl Fn(&str) -> bool) -> Option<String> {
    let advice = look_up(&FORMS, spelling).or_else(|| look_up(&PROGRAMS, spelling).filter(|_| has("plus")));
    if matches!(spelling, "map" | "mapcar") && has("maplist") {
        let first = if has("car") { "car" } else { "first" };
        return Some(format!(
            "`maplist` gives its function each tail of the list; for each element, write maplist[x; λ[[y]; f[{first}[y]]]]"
        ));
    }
    advice.map(str::to_owned).or_else(|| {
        let name = look_up(&RENAMED, spelling).filter(|name| has(name))?;
        Some(format!("this is written {} in a form, and `{name}` in an M-expression", name.to_uppercase()))
    })
}
