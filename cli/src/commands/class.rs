//! The marks of a class, for people, for programs and for spreadsheets.

use lisp704_views::inner::{Check, Mark, Marks, printable};
use serde_json::{Value, json};

use crate::console::Console;

pub(super) struct Class<'a> {
    pub(super) checks: &'a [Check],
    /// The name of each submission, with its marks.
    pub(super) students: Vec<(String, Marks)>,
}

fn has_passed(mark: &Mark) -> bool {
    mark.reasons.is_empty()
}

/// A spreadsheet takes a cell that starts with one of these signs for a formula, even between quotation marks.
fn as_text(cell: &str) -> String {
    let cell = printable(cell);
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell }
}

impl Class<'_> {
    pub(super) fn has_failure(&self) -> bool {
        !self.students.iter().flat_map(|(_, marks)| &marks.marks).all(has_passed)
    }

    fn points<'a>(&'a self, marks: &'a Marks) -> impl Iterator<Item = u64> + 'a {
        self.checks
            .iter()
            .zip(&marks.marks)
            .map(|(check, mark)| if has_passed(mark) { check.weight } else { 0 })
    }

    /// The checks passed and failed, the score, and the highest that there is.
    fn totals(&self, marks: &Marks) -> [u64; 4] {
        let passed = marks.marks.iter().filter(|mark| has_passed(mark)).count();
        let most = self.checks.iter().map(|check| check.weight).sum();
        [passed as u64, (self.checks.len() - passed) as u64, self.points(marks).sum(), most]
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = Value> {
        self.students.iter().map(|(source, marks)| {
            let check = |(check, mark): (&Check, &Mark)| {
                let reason = (!has_passed(mark)).then(|| mark.reasons.join("\n"));
                json!({ "check": check.text, "line": check.line, "weight": check.weight, "passed": has_passed(mark), "steps": mark.steps, "reason": reason })
            };
            let [passed, failed, score, out_of] = self.totals(marks);
            let checks: Vec<Value> = self.checks.iter().zip(&marks.marks).map(check).collect();
            let remarks: Vec<String> = marks.remarks.iter().map(|lines| lines.join("\n")).collect();
            json!({ "source": source, "passed": passed, "failed": failed, "score": score, "out_of": out_of, "checks": checks, "remarks": remarks })
        })
    }

    pub(super) fn csv(&self) -> String {
        let mut writer =
            csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
        let totals = ["source", "passed", "failed", "score", "out_of"].map(str::to_owned);
        let header =
            totals.into_iter().chain((1..=self.checks.len()).map(|number| format!("check {number}")));
        let row = |(source, marks): &(String, Marks)| {
            let numbers =
                self.totals(marks).into_iter().chain(self.points(marks)).map(|number| number.to_string());
            [as_text(source)].into_iter().chain(numbers).collect()
        };
        for cells in [Vec::from_iter(header)].into_iter().chain(self.students.iter().map(row)) {
            writer.write_record(cells).expect("the rows are of one length, and are written to memory");
        }
        let text = String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned();
        // Without this mark, Excel takes the text for that of its own code page.
        if text.is_ascii() { text } else { format!("\u{feff}{text}") }
    }

    /// A table, and then what is to be handed back to each student.
    pub(super) fn print(&self, ascii: bool, console: &Console) {
        let mut table = super::table(ascii, false, console);
        table.set_header(["submission", "passed", "failed", "score"]);
        for (source, marks) in &self.students {
            let [passed, failed, score, most] = self.totals(marks);
            table.add_row([
                printable(source),
                passed.to_string(),
                failed.to_string(),
                format!("{score} of {most}"),
            ]);
        }
        console.line(table);
        for (source, marks) in &self.students {
            let [_, failed, score, most] = self.totals(marks);
            if failed > 0 || !marks.remarks.is_empty() {
                console.section(&printable(&format!("{source}: {score} of {most}")));
            }
            let failures =
                self.checks.iter().zip(&marks.marks).zip(1..).filter(|((_, mark), _)| !has_passed(mark));
            // Where nothing has run, every check has failed for the one reason.
            for ((check, mark), number) in failures.filter(|_| marks.is_read) {
                console.line(printable(&format!("  check {number} failed: {}", check.text)));
                mark.reasons.iter().for_each(|reason| console.line(printable(&format!("    {reason}"))));
            }
            let heading = if marks.is_read { "note" } else { "it cannot be read" };
            for (index, line) in marks.remarks.iter().flat_map(|lines| lines.iter().enumerate()) {
                console.line(printable(&if index == 0 {
                    format!("  {heading}: {line}")
                } else {
                    format!("    {line}")
                }));
            }
        }
    }
}
