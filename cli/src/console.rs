//! Standard output, standard error and standard input, as the program and LISP see them.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use lisp704::DialectName;
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, Host, Options, Outcome, Session, Statistics};
use unicode_width::UnicodeWidthStr;

use crate::standard_input::Lines;

const STATUS_AFTER: Duration = Duration::from_secs(2);
const STATUS_EVERY: Duration = Duration::from_millis(200);
/// The printer had 120 columns, of which the first moved the paper.
const PRINTERS_WIDTH: usize = 119;
const MOST_ERRORS: usize = 20;

/// The exit statuses, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Success = 0,
    Undefined = 1,
    Usage = 2,
    Limit = 3,
}

impl Exit {
    pub(crate) fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Limit(..) => Self::Limit,
            Outcome::Undefined(_) | Outcome::NotDone(_) => Self::Undefined,
            _ => Self::Success,
        }
    }
}

struct State {
    out: BufWriter<Stdout>,
    /// When the status line is next due; `None` if standard error is no terminal.
    status_due: Option<Instant>,
    status_shown: bool,
    /// The characters of a line that has not been ended.
    column: usize,
    has_written: bool,
}

#[derive(Clone)]
pub(crate) struct Console(Rc<RefCell<State>>);

/// A closed pipe means that the reader has all that it wants.
pub(crate) fn stop_if_failed(written: io::Result<()>) {
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(Exit::Success as i32),
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: the output cannot be written: {error}");
            std::process::exit(Exit::Usage as i32)
        }
    }
}

impl Console {
    pub(crate) fn new() -> Self {
        let status_due = io::stderr().is_terminal().then(|| Instant::now() + STATUS_AFTER);
        Self(Rc::new(RefCell::new(State {
            out: BufWriter::new(io::stdout()),
            status_due,
            status_shown: false,
            column: 0,
            has_written: false,
        })))
    }

    pub(crate) fn write(&self, text: &str) {
        self.clear_status();
        let mut state = self.0.borrow_mut();
        state.has_written = true;
        state.column = match text.rsplit_once('\n') {
            Some((_, last)) => last.chars().count(),
            None => state.column + text.chars().count(),
        };
        stop_if_failed(state.out.write_all(text.as_bytes()));
    }

    pub(crate) fn write_bytes(&self, bytes: &[u8]) {
        self.clear_status();
        stop_if_failed(self.0.borrow_mut().out.write_all(bytes));
    }

    pub(crate) fn line(&self, text: impl Display) {
        self.write(&format!("{text}\n"));
    }

    /// Ends a line that a program has left open.
    pub(crate) fn end_line(&self) {
        if self.0.borrow().column > 0 {
            self.write("\n");
        }
    }

    /// Writes as a line printer would, which goes on to the next line when one is full.
    pub(crate) fn print_on_paper(&self, text: &str) {
        let (mut paper, mut column) = (String::new(), self.0.borrow().column);
        for character in text.chars() {
            if column >= PRINTERS_WIDTH && character != '\n' {
                paper.push('\n');
                column = 0;
            }
            paper.push(character);
            column = if character == '\n' { 0 } else { column + 1 };
        }
        self.write(&paper);
    }

    /// A heading, after an empty line unless it is the first output.
    pub(crate) fn section(&self, heading: &str) {
        let gap = if self.0.borrow().has_written { "\n" } else { "" };
        self.line(format_args!("{gap}{heading}"));
    }

    /// A line that is wrapped to the width, with its continuations indented.
    pub(crate) fn paragraph(&self, text: &str) {
        let (width, mut line) = (self.width(), String::new());
        for word in text.split(' ') {
            if line.width() + word.width() > width && !line.trim().is_empty() {
                self.line(std::mem::replace(&mut line, "     ".to_owned()).trim_end());
            }
            line.extend([word, " "]);
        }
        self.line(line.trim_end());
    }

    pub(crate) fn flush(&self) {
        self.clear_status();
        stop_if_failed(self.0.borrow_mut().out.flush());
    }

    /// A line on standard error, after all the output so far.
    pub(crate) fn remark(&self, text: impl Display) {
        self.flush();
        let written = io::stderr().write_all(format!("{text}\n").as_bytes());
        // A trace can be endless too, and has a reader of its own.
        stop_if_failed(
            written
                .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Err(error) } else { Ok(()) }),
        );
    }

    pub(crate) fn report(&self, diagnostic: &Diagnostic, sources: &Sources) {
        self.remark(diagnostic.render(sources, wants_colour(&io::stderr())));
    }

    /// Reports what stops a command from starting.
    pub(crate) fn refuse_all<'a>(
        &self,
        errors: impl IntoIterator<Item = &'a Diagnostic>,
        sources: &Sources,
    ) -> Exit {
        let mut errors = errors.into_iter();
        errors.by_ref().take(MOST_ERRORS).for_each(|error| self.report(error, sources));
        if let more @ 1.. = errors.count() {
            self.remark(format_args!("… and {more} more"));
        }
        Exit::Usage
    }

    /// The same for something that is not in a source.
    pub(crate) fn refuse(&self, message: impl Display, hint: Option<&str>) -> Exit {
        let mut diagnostic = Diagnostic::new(message.to_string(), Span::NOWHERE);
        diagnostic.hints.extend(hint.map(str::to_owned));
        self.refuse_all([&diagnostic], &Sources::default())
    }

    /// Columns to fill: the terminal's, or `COLUMNS`, or 100.
    pub(crate) fn width(&self) -> usize {
        let terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(100).clamp(20, 1000)
    }

    /// A new computation starts, after a wait that is not to count.
    pub(crate) fn restart_clock(&self) {
        if let Some(due) = &mut self.0.borrow_mut().status_due {
            *due = Instant::now() + STATUS_AFTER;
        }
    }

    fn clear_status(&self) {
        if std::mem::take(&mut self.0.borrow_mut().status_shown) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
        }
    }

    fn show_status(&self, statistics: &Statistics) {
        let mut state = self.0.borrow_mut();
        if state.column == 0 && state.status_due.is_some_and(|due| Instant::now() >= due) {
            let Statistics { steps, live_words, reclamations, .. } = statistics;
            let _ = write!(
                io::stderr(),
                "\r{steps} steps, {live_words} words in use, {reclamations} reclamations\x1b[K"
            );
            (state.status_due, state.status_shown) = (Some(Instant::now() + STATUS_EVERY), true);
        }
    }

    /// Refuses what the dialect or this build does not have.
    pub(crate) fn check_options(&self, dialect: DialectName, options: &Options) -> Result<(), Exit> {
        if options.mode.lenient && !dialect.dialect().rules(options.mode).forgiving {
            return Err(self.refuse(
                format!("{dialect} has no lenient rules"),
                Some("`--lenient` goes with `--dialect lisp15`"),
            ));
        }
        if options.engine == lisp704_core::Engine::Compile && !cfg!(feature = "compiler") {
            return Err(
                self.refuse("this lisp704 was built without its compiler", Some("use `--engine auto`"))
            );
        }
        Ok(())
    }

    /// What a running program sees of this console.
    pub(crate) fn host(&self, printing: Printing) -> Box<dyn Host> {
        Box::new(Terminal { console: self.clone(), printing, input: Lines::default() })
    }

    /// A session whose programs use this console.
    pub(crate) fn session(
        &self,
        dialect: DialectName,
        options: Options,
        printing: Printing,
    ) -> Result<Session, Exit> {
        self.check_options(dialect, &options)?;
        lisp704_views::inner::own_session(dialect, options, self.host(printing)).map_err(|limit| {
            self.refuse(
                limit,
                Some("the system's own symbols need a few hundred words; `--memory` sets the limit"),
            );
            Exit::Limit
        })
    }
}

pub(crate) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Where what a LISP program prints goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Printing {
    Text,
    Json,
    /// On the paper of a line printer, which has the trace too.
    Listing,
    /// Standard output is for something else, such as a picture.
    Aside,
    Nowhere,
}

struct Terminal {
    console: Console,
    printing: Printing,
    input: Lines,
}

impl Host for Terminal {
    fn print(&mut self, text: &str) {
        match self.printing {
            Printing::Text => self.console.write(text),
            Printing::Listing => self.console.print_on_paper(text),
            Printing::Json => self.console.line(serde_json::json!({ "output": text })),
            Printing::Aside => self.console.remark(text.trim_end_matches('\n')),
            Printing::Nowhere => {}
        }
    }

    fn read_line(&mut self) -> Option<String> {
        self.console.flush();
        let line = self.input.next();
        self.console.restart_clock();
        line.inspect_err(|cause| {
            self.console.remark(format_args!("warning: the input ends here, since {cause}"))
        })
        .ok()?
    }

    fn trace(&mut self, line: &str) {
        if self.printing == Printing::Listing {
            self.console.end_line();
            self.console.print_on_paper(&format!("{line}\n"));
        } else {
            self.console.remark(line);
        }
    }

    fn may_continue(&mut self, statistics: &Statistics) -> bool {
        // Answers so far are not kept waiting behind a long computation.
        if !self.console.0.borrow().out.buffer().is_empty() {
            self.console.flush();
        }
        self.console.show_status(statistics);
        true
    }
}
