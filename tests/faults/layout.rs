//! `fmt` changes the layout, and nothing else.

use std::path::PathBuf;

use lisp704::{DialectName, Options};
use lisp704_faults::Signs;
use proptest::prelude::*;
use rstest::rstest;

use crate::support::random::Maker;
use crate::support::{lisp704, outcomes, piped, seeded};

#[rstest]
#[case::blanks("", "f [ x,y ]=cons[x ;y]  \n\n\n\n\nf[A;(B ,C)]", "f[x; y] = cons[x; y]\n\n\nf[A; (B, C)]\n")]
#[case::papers_signs(
    "--paper",
    r"f[x]=[~atom[x]/\x!=A->lambda[[y];y]] # a->b",
    "f[x] = [¬atom[x] ∧ x ≠ A → λ[[y]; y]] # a->b\n"
)]
#[case::ascii("--ascii", "f[x] = [¬atom[x] → (A · B)] # →", "f[x] = [~atom[x] -> (A . B)] # →\n")]
#[case::ascii_stays("", "f[x]=[atom[x]->x]", "f[x] = [atom[x] -> x]\n")]
#[case::spelling_stays("", "car[(A·(B·NIL))]", "car[(A · (B · NIL))]\n")]
#[case::bars_stay("", r"car[(|a,  \|b|,C)]", "car[(|a,  \\|b|, C)]\n")]
#[case::strings_stay("-d linear", "first[\"A,  B\"]", "first[\"A,  B\"]\n")]
#[case::clauses(
    "--width 30",
    "ff[x]=[atom[x]→x;T→ff[car[x]]]",
    "ff[x] =\n  [atom[x] → x;\n   T → ff[car[x]]]\n"
)]
#[case::comments(
    "",
    "f[x] = [atom[x] → x; # done\n# more\nT → A]",
    "f[x] =\n  [atom[x] → x;  # done\n   # more\n   T → A]\n"
)]
#[case::labels(
    "",
    "f[x] = prog[[]; L: x := cdr[x]; go[L]]",
    "f[x] =\n  prog[[];\n    L: x := cdr[x];\n       go[L]]\n"
)]
#[case::form(
    "-d lisp15 --width 30",
    "(DEFUN F (X) (COND ((ATOM X) X) ; done\n(T NIL)))",
    "(DEFUN F (X)\n  (COND\n    ((ATOM X) X)  ; done\n    (T NIL)))\n"
)]
#[case::windows("", "f[x]=x\r\n# c\r\n", "f[x] = x\r\n# c\r\n")]
#[case::old_macintosh("", "# c\rf[x]=x\r", "# c\rf[x] = x\r")]
#[case::mixed_line_ends("", "# c\rf[x]=x\n", "# c\nf[x] = x\n")]
#[case::cards("-d evalquote", "       TEST\nCAR   ((A))\nSTOP)))", "       TEST\nCAR   ((A))\nSTOP)))")]
fn it_lays_out(#[case] flags: &str, #[case] source: &str, #[case] expected: &str) {
    assert_eq!(piped(&format!("fmt {flags} -"), source).ok(), expected);
}

#[test]
fn a_file_is_replaced_whole_or_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let [good, broken] = ["good.lisp", "broken.lisp"].map(|name| folder.path().join(name));
    std::fs::write(&good, "f[x]=x").unwrap();
    std::fs::write(&broken, "g[x]=x\nf[x]=[").unwrap();
    assert!(lisp704(&format!("fmt --check {good:?}")).fails(1, "").out.contains("good.lisp would change"));
    assert_eq!(std::fs::read_to_string(&good).unwrap(), "f[x]=x");
    lisp704(&format!("fmt {:?}", folder.path())).fails(2, "broken.lisp:2");
    assert_eq!(
        [&good, &broken].map(|file| std::fs::read_to_string(file).unwrap()),
        ["f[x] = x\n", "g[x]=x\nf[x]=["]
    );
    assert_eq!(lisp704(&format!("fmt --check {good:?}")).ok(), "");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[rstest]
fn the_corpus_keeps_its_answers_and_comments(
    #[files("../corpus/*/*")] file: PathBuf,
    #[values("", "--ascii --width 40")] flags: &str,
) {
    let (dialect, old) = (DialectName::of_file(&file).unwrap(), std::fs::read_to_string(&file).unwrap());
    let new = piped(&format!("fmt -d {dialect} {flags} -"), &old).ok();
    piped(&format!("fmt --check -d {dialect} {flags} -"), &new).ok();
    let comments = |text: &str| {
        let marks: &[char] = if dialect == DialectName::Lisp15 { &['#', ';'] } else { &['#'] };
        let is_comment = |line: &&str| line.starts_with(marks);
        let lines = text.lines().map(|line| line.find(" # ").map_or(line, |at| &line[at..]).trim());
        lines.filter(is_comment).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(comments(&new), comments(&old));
    let answers = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        lisp704(&format!("run --cases 20 -d {dialect} {:?}", file.path())).out
    };
    assert_eq!(answers(&new), answers(&old));
}

fn laid_out(dialect: DialectName, text: &str, signs: Signs, width: usize) -> String {
    let (options, sources) = (Options::default(), &mut Default::default());
    lisp704_faults::format(dialect.dialect(), &options, ("source", text), (signs, width), sources)
        .unwrap_or_else(|why| panic!("{why:?}\n{text}"))
}

/// The same program with line ends, and with numbered comments if they are wanted, after some semicolons.
fn scattered(program: &str, choices: &[u8], has_comments: bool) -> String {
    let part = |(index, part): (usize, &str)| match choices[index % choices.len()] % 8 {
        _ if !part.ends_with("; ") => part.to_owned(),
        0 if has_comments => format!("{part}# note {index}\n "),
        1 if has_comments => format!("{part}\n # note {index}\n"),
        2 => format!("{part}\n   "),
        _ => part.trim_end().to_owned(),
    };
    program.split_inclusive("; ").enumerate().map(part).collect()
}

#[rstest]
fn random_programs_keep_their_answers_and_comments(
    #[values("lisp", "memo8", "linear", "binary")] dialect: DialectName,
) {
    proptest!(seeded(60), |(choices in prop::collection::vec(any::<u8>(), 400), width in 20..100_usize)| {
        let program = Maker::new(dialect, &choices).program();
        let (old, signs) = (scattered(&program, &choices, true), [Signs::Paper, Signs::Ascii][width % 2]);
        let new = laid_out(dialect, &old, signs, width);
        prop_assert_eq!(&laid_out(dialect, &new, signs, width), &new);
        let answers = |text: &str| Vec::from_iter(outcomes(dialect, text, &Options::default()).iter().map(|own| own.line().map(str::to_owned)));
        prop_assert_eq!(answers(&new), answers(&old));
        // Each comment has as many semicolons before it as it had.
        let comments = |text: &str| Vec::from_iter(text.match_indices("# note ").map(|(at, _)| (text[..at].matches(';').count(), text[at..].lines().next().unwrap().to_owned())));
        prop_assert_eq!(comments(&new), comments(&old), "{}", new);
        // So no item has merely been left as it was.
        let [one, other] = [&program, &scattered(&program, &choices, false)].map(|text| laid_out(dialect, text, signs, width));
        prop_assert_eq!(one, other);
    });
}

#[test]
fn a_name_that_a_line_end_delimits_is_not_changed() {
    let source = "$$\n\n\nF\nNE\n\nI\nNIL\x1a";
    let [before, laid_out] = ["run", "fmt"].map(|command| piped(&format!("{command} -d lisp15 -"), source));
    assert!(
        laid_out.status == 2 && laid_out.out.is_empty()
            || piped("-d lisp15 -", laid_out.out).out == before.out
    );
}

#[test]
fn a_carriage_return_in_a_string_is_not_made_a_line_end() {
    assert_eq!(
        piped("fmt -d linear -", "first[\"\r\"]\n").fails(2, "without changing what it means").out,
        ""
    );
}
