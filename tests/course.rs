//! Each exercise of the course passes its model answer, and fails a likely mistake.

use std::path::PathBuf;

use rstest::rstest;

use crate::support::{lisp704, root};

/// For each exercise, a text of the model answer and what a student might write in its place.
const MISTAKES: [(&str, &str); 12] = [
    ("n = 0 → 0; T → 1", "T → 1"),
    ("gcd[n; rem[m; n]]", "[m < n → gcd[n; m]; T → gcd[m − n; n]]"),
    ("cons[x; cons[y; NIL]]", "cons[x; y]"),
    (" ∧ equal[cdr[x]; cdr[y]]", ""),
    ("equal[x; car[y]]", "eq[x; car[y]]"),
    ("subst[x; y; car[z]]", "car[z]"),
    ("cons[f[x];", "cons[f[car[x]];"),
    ("car[value[cadr[e]]]", "car[cadr[e]]"),
    // The paper's own: the arguments of a named function are evaluated twice.
    ("assoc[car[e]; a]; cdr[e]]", "assoc[car[e]; a]; evlis[cdr[e]; a]]"),
    ("null[x] → y; atom", "null[x] → combine[x; y]; atom"),
    ("join[reverse[rest[x]]; first[x]]", "join[first[x]; reverse[rest[x]]]"),
    ("mirror[rest[x]]; mirror[first[x]]", "rest[x]; first[x]"),
];

#[rstest]
fn the_model_answer_passes_and_a_mistake_fails(#[files("../corpus/course/*")] file: PathBuf) {
    let name = file.file_name().unwrap().to_str().unwrap();
    let (text, folder) = (std::fs::read_to_string(&file).unwrap(), tempfile::tempdir().unwrap());
    let model = text.split_once("#: require").unwrap().1.split("\n\n").nth(1).unwrap();
    let (right, wrong) = MISTAKES[name[..2].parse::<usize>().unwrap() - 1];
    let mark = |checks: &str, answer: &str| {
        std::fs::write(folder.path().join("answer"), answer).unwrap();
        lisp704(&format!("mark {checks} {:?}", folder.path().join("answer")))
    };
    let task = lisp704(&format!("examples --task course/{name}")).ok();
    assert!(model.lines().all(|line| !task.contains(line)), "{task}");
    std::fs::write(folder.path().join(name), task).unwrap();
    for checks in [format!("course/{name}"), format!("{:?}", folder.path().join(name))] {
        let passed = mark(&checks, model);
        assert!(passed.err.is_empty() && !passed.out.contains("note"), "{passed:?}");
        passed.ok();
        let failed = mark(&checks, &model.replacen(right, wrong, 1)).fails(1, "");
        assert!(failed.out.contains(" failed: ") && !failed.out.contains("not defined"), "{}", failed.out);
        let empty = mark(&checks, "").out;
        assert!(empty.contains("┆ 0 of ") && !empty.contains("counterexample"), "{empty}");
    }
}

#[rstest]
#[case("04-trees", "ff[x] = [atom[x] → x; T → caar[x]]", "ff[cons[x; y]]")]
#[case("06-substitution", "assoc[x; y] = [eq[caar[y]; x] → cadar[y]; T → cadadr[y]]", "assoc[Z;")]
fn an_answer_that_does_not_recur_fails(#[case] exercise: &str, #[case] answer: &str, #[case] check: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, answer).unwrap();
    let out = lisp704(&format!("mark course/{exercise} {:?}", file.path())).out;
    assert!(out.lines().any(|line| line.contains("failed") && line.contains(check)), "{out}");
}

#[test]
fn only_an_exercise_has_a_task() {
    assert_eq!(std::fs::read_dir(root().join("corpus/course")).unwrap().count(), MISTAKES.len());
    lisp704("examples --task lisp/diff").fails(2, "is no exercise");
}
