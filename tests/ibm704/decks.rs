//! Programs that load themselves from cards or tape.

use rstest::rstest;

use super::{CARDS, Desk, PAPER, SYSTEM};
use crate::support::{lisp704, piped};

#[rstest]
fn the_system_loads_and_reads_its_data(#[values("system.cbn", "system.tap")] name: &str) {
    let desk = Desk::new();
    let file = desk.punch(name, SYSTEM, Some(CARDS));
    assert_eq!(piped(&format!("run --engine 704 {file:?}"), "(CAR, UNREAD)").ok(), PAPER);
}

#[rstest]
fn a_deck_without_data_takes_what_is_typed_or_follows_it(#[values("system.cbn", "system.tap")] name: &str) {
    let desk = Desk::new();
    let file = desk.punch(name, SYSTEM, None);
    assert_eq!(piped(&format!("run --engine 704 {file:?}"), CARDS).ok(), PAPER);
    assert_eq!(lisp704(&format!("run --engine 704 {file:?} -e '{CARDS}'")).ok(), PAPER);
}

#[rstest]
#[case("car[A]", 1, "ERROR, CAR OF THE ATOM A\nUNDEFINED\n")]
#[case("[F → A]", 1, "ERROR, NO TEST OF THE CONDITIONAL IS TRUE\nUNDEFINED\n")]
#[case("1 / 0", 1, "ERROR, DIVISION BY ZERO\nUNDEFINED\n")]
#[case("2^35", 3, "LIMIT, OVERFLOW, AN INTEGER PASSED 35 BITS\n")]
#[case("cons[A; B]", 0, "(A . B)\n")]
fn the_printer_has_each_cause(#[case] source: &str, #[case] status: i32, #[case] paper: &str) {
    let desk = Desk::new();
    let run =
        lisp704(&format!("run --engine 704 {:?}", desk.punch("a.cbn", &format!("-e '{source}'"), None)));
    assert_eq!((run.status, run.out.as_str()), (status, paper));
}

#[rstest]
#[case::cut_within_a_card("a.cbn", |bytes: &mut Vec<u8>| bytes.truncate(500), "card 4 has 20 bytes")]
#[case::cards_missing("a.cbn", |bytes: &mut Vec<u8>| bytes.truncate(480), "stopped at card 3")]
#[case::a_wrong_hole("a.cbn", |bytes: &mut Vec<u8>| bytes[331] ^= 0o104, "stopped at card 3")]
#[case::a_wrong_parity("a.cbn", |bytes: &mut Vec<u8>| bytes[331] ^= 4, "column 6 of card 3")]
#[case::no_cards("a.cbn", Vec::clear, "could not be loaded")]
#[case::a_torn_tape("a.tap", |bytes: &mut Vec<u8>| bytes.truncate(200), "record 2")]
fn damage_is_refused(#[case] name: &str, #[case] damage: fn(&mut Vec<u8>), #[case] message: &str) {
    let desk = Desk::new();
    let file = desk.punch(name, "-e A", None);
    let mut bytes = std::fs::read(&file).unwrap();
    damage(&mut bytes);
    std::fs::write(&file, bytes).unwrap();
    assert_eq!(lisp704(&format!("run --engine 704 {file:?}")).fails(2, message).out, "");
}

#[test]
fn the_devices_take_their_own_time() {
    let desk = Desk::new();
    let file = desk.punch("a.cbn", "-e A -e B", None);
    let cards = std::fs::read(&file).unwrap().len() / 160;
    let seconds = cards as f64 * 60.0 / 250.0 + 2.0 * 60.0 / 150.0;
    let report = lisp704(&format!("run --engine 704 --stats {file:?}")).err;
    assert!(
        report.ends_with(&format!(
            "read: {cards}\nlines printed: 2\ntime in input and output: {seconds:.2} seconds\n"
        )),
        "{report}"
    );
}
