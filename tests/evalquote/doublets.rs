//! The answers that the system of 1961 gave.

use rstest::rstest;

use super::deck;

const RECORD: &str = include_str!("doublets.txt");

/// The lines of a packet, each with what it printed and its value or its error's code.
fn answers(cards: &str, way: &str) -> Vec<String> {
    let (mut answers, mut printed) = (Vec::new(), String::new());
    for line in deck(&format!("run --json {way}"), cards).out.lines() {
        let object: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| object[name].as_str();
        if let Some(output) = field("output") {
            printed += output;
            continue;
        }
        let code =
            || format!("ERROR {}", field("reason").unwrap().rsplit('(').next().unwrap().replace(')', ""));
        answers.push(
            std::mem::take(&mut printed).replace('\n', " / ")
                + &field("value").map_or_else(code, str::to_owned),
        );
    }
    answers
}

#[rstest]
fn each_doublet_has_its_answer(#[values("", "--gc-stress", "--memory 704")] way: &str) {
    for part in RECORD.split("\n== ").skip(1) {
        let (data, lines): (Vec<&str>, Vec<&str>) =
            part.lines().skip(1).partition(|line| line.starts_with("DATA "));
        // An endless recursion fills a small memory before it fills the push-down list.
        let lines = lines.into_iter().filter(|line| way.is_empty() || !line.starts_with("DEEP "));
        let lines: Vec<Vec<&str>> =
            lines.map(|line| line.split(" != ").next().unwrap().split(" => ").collect()).collect();
        let doublets: String = lines.iter().map(|line| line[0].replace(" (", "\n(") + "\n").collect();
        let cards = format!("{doublets}STOP)))\n{}\n", data.join("\n").replace("DATA ", ""));
        let (expected, actual) =
            (Vec::from_iter(lines.iter().filter(|line| line.len() == 2)), answers(&cards, way));
        assert_eq!(expected.len(), actual.len(), "{cards}");
        for (line, answer) in expected.iter().zip(actual) {
            assert_eq!(answer, line[1], "{}", line[0]);
        }
    }
}

#[test]
fn the_manual_gives_the_records_figures() {
    let count =
        |sign: &str| RECORD.lines().filter(|line| !line.starts_with('#') && line.contains(sign)).count();
    let sentence =
        format!("Of {} doublets, {} have the same answer", count(" => "), count(" => ") - count(" != "));
    assert!(include_str!("../../docs/evalquote.md").contains(&sentence), "{sentence}");
}
