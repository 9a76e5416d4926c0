//! `lisp704 compare`

use lisp704::{Cell, Comparison, DialectName, Row};
use lisp704_core::inner::law::Counterexample;
use lisp704_core::inner::shorten;
use lisp704_core::text::Span;
use lisp704_views::inner::{CellInner, Manner};
use serde_json::{Map, Value, json};

use super::Job;
use crate::console::{Console, Exit};
use crate::flags::one_of;

/// Characters of an expression or a value that a table shows.
const LONGEST_CELL: usize = 200;

#[derive(clap::Args)]
#[command(mut_args(crate::flags::unlisted(&["trace"])))]
pub(crate) struct Arguments {
    /// The dialects to compare
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = one_of::<DialectName>(), default_values_t = DialectName::ORIGINAL)]
    dialects: Vec<DialectName>,
    /// Run each dialect's faithful translation instead, and show what it costs
    #[arg(long)]
    translated: bool,
    /// Lend each dialect the translations of the library functions that it lacks
    #[arg(long, conflicts_with = "translated")]
    supply: bool,
    /// Print one JSON object for each expression
    #[arg(long, conflicts_with = "markdown")]
    json: bool,
    /// Print the table in Markdown
    #[arg(long)]
    markdown: bool,
    /// End with status 1 if any answers differ
    #[arg(long)]
    fail_on_difference: bool,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let Job { inputs, machine } = &arguments.job;
    arguments.job.stay_on_the_host(console)?;
    let (options, mut dialects) = (machine.options(), Vec::new());
    for &dialect in &arguments.dialects {
        if !dialects.contains(&dialect) {
            dialects.push(dialect);
        }
    }
    let sources = inputs.open(&options, console)?;
    let comparison = if arguments.translated {
        let whole = crate::input::joined(sources);
        Comparison::of_translations(
            &dialects,
            inputs.dialect(machine.dialect, console)?,
            &whole.name,
            &whole.text,
            &options,
        )
    } else {
        let sources: Vec<(&str, &str)> =
            sources.iter().map(|source| (&*source.name, &*source.text)).collect();
        Manner { supplies: arguments.supply, ..Manner::default() }.compare(&dialects, &sources, &options)
    };
    let comparison = comparison.map_err(|error| {
        console.remark(error);
        Exit::Usage
    })?;
    let shown = Shown { comparison: &comparison, costs: arguments.translated, ascii: options.ascii };
    if arguments.json {
        comparison.rows.iter().for_each(|row| console.line(shown.object(row)));
        comparison.notes.iter().for_each(|note| console.remark(format_args!("note: {note}")));
    } else if arguments.markdown {
        console.write(&shown.markdown());
    } else {
        shown.print(console);
    }
    let differs = comparison.rows.iter().any(|row| row.difference.is_some());
    Ok(if differs && arguments.fail_on_difference { Exit::Undefined } else { Exit::Success })
}

/// What JSON says of an answer.
pub(super) fn fields(cell: &Cell) -> Map<String, Value> {
    let search = cell.search();
    let counterexample = |case: &Counterexample| json!({ "arguments": case.bindings, "sides": Vec::from_iter(case.sides.iter().map(|(value, _)| &**value)) });
    let fields = [
        ("status", Some(cell.status.to_string().into())),
        ("value", cell.value.clone().map(Value::from)),
        ("decoded", cell.decoded.clone().map(Value::from)),
        ("reason", Some(cell.reason.clone().into())),
        ("steps", Some(cell.cost.steps.into())),
        ("words", Some(cell.cost.words.into())),
        ("reclamations", Some(cell.cost.reclamations.into())),
        ("tried", search.map(|search| search.counts.tried.into())),
        ("passed_over", search.map(|search| search.counts.passed_over.into())),
        ("tested", search.map(|search| search.counts.tested().into())),
        ("counterexample", search.and_then(|search| search.counterexample.as_ref()).map(counterexample)),
    ];
    fields.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
}

/// A comparison, and how to show it.
pub(crate) struct Shown<'a> {
    pub(crate) comparison: &'a Comparison,
    pub(crate) costs: bool,
    pub(crate) ascii: bool,
}

fn one_line(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    lisp704_views::inner::printable(&shorten(&lines.join(" "), LONGEST_CELL))
}

/// Code in a Markdown table, whatever signs are in it.
fn code(text: &str) -> String {
    let longest_run = text.split(|sign| sign != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace('|', "\\|"))
}

/// Prose in Markdown, whatever signs are in it.
fn prose(text: &str) -> String {
    let escaped = |sign| match sign {
        '<' => "&lt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{sign}"),
        _ => sign.to_string(),
    };
    lisp704_views::inner::printable(text).chars().map(escaped).collect()
}

impl Shown<'_> {
    fn object(&self, row: &Row) -> Value {
        let results = self
            .comparison
            .dialects
            .iter()
            .zip(&row.cells)
            .map(|(dialect, cell)| (dialect.to_string(), fields(cell).into()));
        let mut object = json!({ "expression": row.expression, "agree": row.difference.is_none(), "results": Map::from_iter(results) });
        if let Some(difference) = &row.difference {
            object["difference"] = difference.clone().into();
        }
        object
    }

    fn header(&self) -> Vec<String> {
        ["", "expression"]
            .map(str::to_owned)
            .into_iter()
            .chain(self.comparison.dialects.iter().map(DialectName::to_string))
            .collect()
    }

    /// The table's rows, and the lines that explain the marked ones.
    fn body(&self, value: impl Fn(&str) -> String, line_end: &str) -> (Vec<Vec<String>>, Vec<String>) {
        let cell = |cell: &Cell| {
            let answer = cell.summary(|text| value(&one_line(text)));
            let counts = [
                (cell.cost.steps, "step"),
                (cell.cost.words, "word"),
                (cell.cost.reclamations, "reclamation"),
            ];
            let costs =
                counts.into_iter().filter(|_| self.costs).map(|(count, unit)| super::counted(count, unit));
            std::iter::once(answer).chain(costs).collect::<Vec<_>>().join(line_end)
        };
        let (mut rows, mut lines) = (Vec::new(), Vec::new());
        for row in &self.comparison.rows {
            let mark = row.difference.as_ref().map(|difference| {
                let mark = format!("{}{}", if self.ascii { "!" } else { "≠" }, lines.len() + 1);
                lines.push(format!("{mark} {difference}"));
                mark
            });
            rows.push(
                [mark.unwrap_or_default(), value(&one_line(&row.expression))]
                    .into_iter()
                    .chain(row.cells.iter().map(cell))
                    .collect(),
            );
        }
        let alike = self.comparison.rows.iter().filter(|row| row.difference.is_none());
        let failures = alike.filter_map(|row| {
            Some((shorten(&one_line(&row.expression), 40).into_owned(), row.cells.first()?.reason.as_ref()?))
        });
        lines.extend(
            failures.map(|(expression, reason)| format!("note: {expression} has a value in none: {reason}")),
        );
        lines.extend(self.law_notes());
        lines.extend(self.comparison.notes.iter().map(|note| format!("note: {note}")));
        (rows, lines)
    }

    /// What stands behind the cells of laws, where no line for a difference says it.
    fn law_notes(&self) -> Vec<String> {
        let (mut notes, mut counts) = (Vec::new(), Vec::new());
        for row in &self.comparison.rows {
            let law = shorten(&one_line(&row.expression), 60).into_owned();
            let searches = self
                .comparison
                .dialects
                .iter()
                .zip(&row.cells)
                .filter_map(|(name, cell)| Some((name, cell.search()?)));
            for (dialect, search) in searches {
                match (&search.counterexample, search.doubt(Span::NOWHERE)) {
                    (Some(_), _) if row.difference.is_some() => {}
                    (Some(_), _) => notes.push(format!("note: {law} in {dialect}: {search}")),
                    (_, Some(_)) if search.is_untested() => {}
                    (_, Some(doubt)) => notes.push(format!("note: {law} in {dialect}: {}", doubt.message)),
                    _ => counts.push(search.counts.tested()),
                }
            }
        }
        if let Some((least, most)) = counts.iter().min().zip(counts.iter().max()) {
            let tested = if least == most { least.to_string() } else { format!("{least} to {most}") };
            notes.push(format!(
                "note: \"holds\" means that no counterexample was found: {tested} cases tested"
            ));
        }
        notes
    }

    fn markdown(&self) -> String {
        let ((rows, lines), header) = (self.body(code, "<br>"), self.header());
        let rule = vec!["---".to_owned(); header.len()];
        let table = [header, rule].into_iter().chain(rows).map(|row| format!("| {} |\n", row.join(" | ")));
        let paragraph =
            |text: &String| format!("\n{}\n", Vec::from_iter(text.lines().map(prose)).join("<br>"));
        table.chain(lines.iter().map(paragraph)).collect()
    }

    pub(crate) fn print(&self, console: &Console) {
        let (rows, lines) = self.body(str::to_owned, "\n");
        let mut table = super::table(self.ascii, self.costs, console);
        table.set_header(self.header()).add_rows(rows);
        table
            .column_mut(0)
            .into_iter()
            .for_each(|marks| _ = marks.set_constraint(comfy_table::ColumnConstraint::ContentWidth));
        console.line(table);
        for (index, line) in lines.iter().flat_map(|text| text.lines().enumerate()) {
            let indent = if index == 0 { "" } else { "   " };
            console.paragraph(&format!("{indent}{}", lisp704_views::inner::printable(line)));
        }
    }
}
