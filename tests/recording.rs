//! What `explore` and the playground record of a reduction and of the memory.

use std::collections::BTreeSet;

use lisp704::{DialectName, Options};
use lisp704_views::inner::{Plan, Recording, pinned};
use proptest::prelude::*;
use rstest::rstest;
use serde_json::Value;

use crate::support::random::Maker;
use crate::support::{outcomes, said, seeded};

const REVERSE: &str =
    "rev[x] = [null[x] → NIL; T → append[rev[cdr[x]]; list[car[x]]]]\nrev[(A, (B), C, D, E)]";

struct Recorded {
    json: Value,
    answers: Vec<String>,
}

fn record(dialect: DialectName, source: &str, free: u32) -> Recorded {
    let mut session = lisp704::session(dialect.dialect(), pinned(Options::default()), Box::new(())).unwrap();
    let program = session.read("source", source);
    let plan =
        Plan { steps: 400, patience: u64::MAX, free: Some(free), text_width: 60, picture_width: Some(80) };
    let mut recording = Recording::new(dialect.dialect(), plan);
    let answers =
        program.items.iter().map(|item| recording.record(&mut session, item, program.notation).outcome);
    let answers =
        answers.filter(|outcome| *outcome != lisp704::Outcome::Done).map(|outcome| said(&outcome)).collect();
    Recorded { json: recording.to_json(|_| None), answers }
}

impl Recorded {
    fn frames(&self) -> &[Value] {
        self.json["frames"].as_array().unwrap()
    }

    fn text(&self, number: &Value) -> &str {
        self.json["texts"][number.as_u64().unwrap() as usize].as_str().unwrap()
    }

    /// The locations whose squares have one of the letters.
    fn squares(&self, frame: &Value, letters: &str) -> BTreeSet<u64> {
        let map =
            self.text(&frame["memory"]["map"]).chars().zip(self.json["firstRegister"].as_u64().unwrap()..);
        map.filter(|&(letter, _)| letters.contains(letter)).map(|(_, location)| location).collect()
    }

    /// The locations that the boxes of a class stand for.
    fn boxes(&self, frame: &Value, class: &str) -> BTreeSet<u64> {
        let start = format!(r#"<rect class="{class}" data-registers=""#);
        let lines = frame["memory"]["picture"].as_array().unwrap().iter().map(|line| self.text(line));
        let lists = lines.filter_map(|line| line.strip_prefix(&start)?.split('"').next());
        lists.flat_map(|list| list.split(' ')).map(|location| location.parse().unwrap()).collect()
    }
}

#[rstest]
#[case::pairs(REVERSE, 10)]
#[case::numbers("f[n] = [n = 0 → DONE; T → f[n − 1]]\nf[9]", 16)]
fn garbage_is_drawn_left_unmarked_swept_and_freed(#[case] source: &str, #[case] free: u32) {
    let recorded = record(DialectName::Lisp, source, free);
    let frames = recorded.frames();
    let [empty, sweep] =
        ["empty", "sweep"].map(|phase| frames.iter().position(|it| it["phase"] == phase).unwrap());
    let garbage = recorded.squares(&frames[empty], "g");
    assert!(!garbage.is_empty() && recorded.squares(&frames[empty], "fm").is_empty());
    for pair in frames[empty..sweep].windows(2) {
        assert_eq!(recorded.squares(&pair[1], "g"), garbage);
        assert!(recorded.squares(&pair[0], "m").is_subset(&recorded.squares(&pair[1], "m")));
    }
    assert!(recorded.squares(&frames[sweep], "ug").is_empty());
    assert_eq!(recorded.squares(&frames[sweep], "s"), garbage);
    assert_eq!(recorded.boxes(&frames[empty], "garbage"), recorded.boxes(&frames[sweep], "swept"));
    // All but a number that is still being made.
    assert!(garbage.difference(&recorded.boxes(&frames[sweep], "swept")).count() < 3);
    assert_eq!(recorded.squares(&frames[sweep + 1], "f"), garbage);
    assert_eq!(recorded.boxes(&frames[sweep + 1], "free"), garbage.iter().copied().take(8).collect());
}

#[test]
fn the_marking_spreads_a_box_at_a_time() {
    let recorded = record(DialectName::Lisp, REVERSE, 10);
    let marking = recorded
        .frames()
        .iter()
        .skip_while(|it| it["phase"] != "mark")
        .take_while(|it| it["phase"] == "mark");
    let (counts, notes): (Vec<_>, Vec<_>) =
        marking.map(|it| (recorded.boxes(it, "marked").len(), it["note"].as_str().unwrap())).unzip();
    assert!(
        counts.len() > 5 && counts[0] <= 2 && counts.windows(2).all(|two| two[1] - two[0] <= 2),
        "{counts:?}"
    );
    assert!(
        notes[0].contains("from a base register") && notes.iter().any(|note| note.contains("spreads to")),
        "{notes:?}"
    );
}

#[test]
fn stepping_over_a_call_ends_at_its_value() {
    let recorded = record(DialectName::Lisp, "cons[ff[((A))]; ff[(B)]]", 10);
    let text = |frame: &Value| frame["text"].clone();
    let after = &recorded.frames()[recorded.frames()[1]["over"].as_u64().unwrap() as usize];
    assert_eq!(text(after), serde_json::json!(["cons[A; ", "ff[(B)]", "]"]));
    assert_eq!(
        text(&recorded.frames()[after["over"].as_u64().unwrap() as usize]),
        serde_json::json!(["", "cons[A; B]", ""])
    );
}

#[test]
fn the_marked_part_is_right_in_a_folded_expression() {
    let recorded = record(DialectName::Lisp, include_str!("../corpus/lisp/diff.lisp"), 1000);
    let is_car = |frame: &&Value| frame["note"].as_str().unwrap().contains("Next: car takes");
    let cars: Vec<_> =
        recorded.frames().iter().filter(is_car).filter(|it| it["unfolded"].is_array()).collect();
    assert!(cars.len() > 10);
    for text in cars
        .iter()
        .flat_map(|frame| [&frame["text"][1], &frame["unfolded"][1]])
        .map(|text| text.as_str().unwrap())
    {
        assert!(
            text.starts_with("car[(") && text.ends_with(")]") && text.matches('[').count() == 1,
            "{text}"
        );
    }
}

#[rstest]
fn looking_at_the_memory_changes_no_answer(
    #[values("lisp", "memo8", "linear", "binary", "lisp15")] dialect: DialectName,
) {
    proptest!(seeded(12), |(choices in prop::collection::vec(any::<u8>(), 400), free in 4..40_u32)| {
        let program = Maker::new(dialect, &choices).program();
        let recorded = record(dialect, &program, free);
        let expected: Vec<String> = outcomes(dialect, &program, &Options::default()).iter().map(said).collect();
        for (answer, expected) in recorded.answers.iter().zip(&expected).take_while(|(own, _)| !own.contains("exhausted")) {
            // The recording cuts long values short.
            prop_assert!(answer == expected || answer.contains('…'), "{}\n{}\n{}", program, answer, expected);
        }
        for frame in recorded.frames() {
            prop_assert!(recorded.boxes(frame, "free").is_disjoint(&recorded.squares(frame, "utgms")), "{}", program);
        }
    });
}

#[test]
fn a_page_is_small_enough_to_mail() {
    let list = format!("({}A)", "ABCDEFGH, ".repeat(150));
    let run = crate::support::piped(
        "explore --record 10000 -",
        format!("subst[X; A; subst[X; A; subst[X; A; {list}]]]"),
    );
    assert!(run.err.contains("the page would be too large"), "{}", run.err);
    assert!(run.ok().len() < 16_000_000);
}

#[test]
fn a_few_free_registers_are_not_called_thousands() {
    let run = crate::support::lisp704("memory --free 4 -e 'append[(A, B, C, D, E, F); (G)]'")
        .fails(3, "words are in use");
    let count = run.err.split("the memory's ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(count.parse::<u32>().unwrap() < 200, "{}", run.err);
}
