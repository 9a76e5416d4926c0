//! `lisp704 draw`

use std::path::{Path, PathBuf};

use lisp704_core::inner::{MachineInner, SessionInner};
use lisp704_core::{Diagnostic, Name, Outcome, Program, Session, Shape};
use lisp704_views::inner::{Flowchart, Structure, printable};
use strum::{EnumString, VariantNames};

use super::{Job, each_item, items};
use crate::console::{Console, Exit, Printing};
use crate::flags::one_of;
use crate::output::Output;

const BOXES: u16 = 400;
const MOST_BOXES: i64 = 2000;
/// Characters across a picture that goes to a file.
const FILE_WIDTH: usize = 140;

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
enum Format {
    Text,
    Svg,
    Dot,
}

#[derive(clap::Args)]
#[command(mut_args(crate::flags::unlisted(&["engine", "gc_stress"])))]
pub(crate) struct Arguments {
    /// Draw this function's prog as a flowchart
    #[arg(long, value_name = "F")]
    flowchart: Option<String>,
    /// Write the last value's picture to a .svg, .dot or .txt file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: from the ending of -o, else text]
    #[arg(long, value_parser = one_of::<Format>())]
    format: Option<Format>,
    /// The most boxes in a picture
    #[arg(long, value_name = "N", default_value_t = BOXES, value_parser = clap::value_parser!(u16).range(1..=MOST_BOXES))]
    boxes: u16,
    #[command(flatten)]
    job: Job,
}

fn format_of(path: Option<&Path>, console: &Console) -> Result<Format, Exit> {
    let Some(path) = path.filter(|path| path.extension().is_some()) else { return Ok(Format::Text) };
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "txt" => Ok(Format::Text),
        "gv" => Ok(Format::Dot),
        ending => ending.parse().map_err(|_| {
            console
                .refuse(format!("cannot draw a .{ending} file"), Some("the endings are .svg, .dot and .txt"))
        }),
    }
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let (path, options) = (arguments.output.as_deref(), arguments.job.machine.options());
    let format = arguments.format.map_or_else(|| format_of(path, console), Ok)?;
    let (output, ascii) = (Output::new(path, &arguments.job.inputs, console)?, options.ascii);
    let (mut session, programs) = arguments.job.load(options, Printing::Aside, console)?;
    if let Some(name) = &arguments.flowchart {
        let chart = flowchart(&mut session, &programs, &Name::new(name), arguments.boxes, console)?;
        let picture = match format {
            Format::Text => chart.drawing().to_text(ascii),
            Format::Svg => chart.drawing().to_svg(name),
            Format::Dot => chart.to_dot(),
        };
        return output.write(&picture, console).map(|()| Exit::Success);
    }
    if format == Format::Text && path.is_none() {
        return show(&mut session, &programs, Some(arguments.boxes), console);
    }
    let mut last = None;
    let exit = each_value(&mut session, &programs, arguments.boxes, console, |title, structure| {
        last = Some((title, structure))
    })?;
    let Some((title, structure)) = last.filter(|_| exit != Exit::Limit) else { return Ok(exit) };
    let picture = match format {
        Format::Text => structure.drawing(FILE_WIDTH).to_text(ascii),
        Format::Svg => structure.drawing(FILE_WIDTH).to_svg(&title),
        Format::Dot => structure.to_dot(),
    };
    output.write(&picture, console).map(|()| exit)
}

/// Draws each value on the console, under its text.
pub(crate) fn show(
    session: &mut Session,
    programs: &[Program],
    boxes: Option<u16>,
    console: &Console,
) -> Result<Exit, Exit> {
    let (ascii, mut is_first) = (session.machine().options().ascii, true);
    each_value(session, programs, boxes.unwrap_or(BOXES), console, |title, structure| {
        let picture = structure.drawing(console.width()).to_text(ascii);
        let gap = if std::mem::take(&mut is_first) { "" } else { "\n" };
        console.write(&if picture.trim_end() == title {
            format!("{gap}{picture}")
        } else {
            format!("{gap}{title}\n{picture}")
        });
    })
}

/// Hands over the text and the structure of each expression's value, and of each equation's left side.
fn each_value(
    session: &mut Session,
    programs: &[Program],
    boxes: u16,
    console: &Console,
    mut take: impl FnMut(String, Structure),
) -> Result<Exit, Exit> {
    let (mut count, mut has_function) = (0, false);
    session.abridge_values(true);
    let exit = each_item(session, programs, console, |session, item, notation| {
        let item = &lisp704_views::inner::as_data_unless_form(session, item);
        let answer = session.run(item, notation);
        if let (Outcome::Value(_) | Outcome::Verdict { .. }, Some(value)) =
            (&answer.outcome, session.last_value())
        {
            if matches!(session.machine().tree(value).shape(), Shape::Function) {
                let why = Diagnostic::new("this gives a function, which has no list structure to draw", item.span).with_hint("draw the list that represents it, such as (LAMBDA, (X), X); `lisp704 translate --form s` writes that");
                console.report(&why, session.sources());
                has_function = true;
                return answer;
            }
            let structure = Structure::new(session.machine(), value, boxes.into());
            if structure.is_cut_off {
                console.remark(format_args!(
                    "note: only the first {boxes} boxes are drawn; `--boxes` sets the limit"
                ));
            }
            take(printable(&session.machine().brief(value)), structure);
            count += 1;
        }
        answer
    });
    session.abridge_values(false);
    if count == 0 && has_function {
        return Err(Exit::Usage);
    } else if count == 0 && exit == Exit::Success {
        return Err(console.refuse(
            "there is no value to draw",
            Some("add an expression with `-e`, or draw a prog with `--flowchart`"),
        ));
    }
    Ok(exit)
}

fn flowchart(
    session: &mut Session,
    programs: &[Program],
    name: &Name,
    boxes: u16,
    console: &Console,
) -> Result<Flowchart, Exit> {
    let definitions = items(programs).flat_map(|(item, _)| session.definitions(item));
    let definition = definitions.filter(|(own, _)| own == name).map(|(_, value)| value).last();
    let definition =
        definition.ok_or_else(|| console.refuse(format!("the sources do not define `{name}`"), None))?;
    let machine = session.machine();
    let chart = Flowchart::new(name, &definition, &|expr| machine.wording().expression_text(expr));
    let chart = chart.ok_or_else(|| {
        console.refuse(
            format!("`{name}` has no prog, so no flowchart"),
            Some("`lisp704 steps` shows how a recursive function works"),
        )
    })?;
    if chart.size() > boxes.into() {
        console.refuse(
            format!("the flowchart has {} boxes, which passes the limit of {boxes}", chart.size()),
            Some("`--boxes` sets the limit"),
        );
        return Err(Exit::Limit);
    }
    Ok(chart)
}
