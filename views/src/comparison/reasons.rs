//! Saying, in a line for each dialect, why the answers differ.

use lisp704_core::inner::{Hint, Proposal, on_one_line, shorten};
use lisp704_core::{Arguments, Kind, Name, Scope};

use super::cause::{Rule, Spot, cause, differ};
use super::column::{Column, Reply};
use super::supply::Lack;
use super::trail::{Gave, Trail};
use super::{Cell, CellInner, Status};
use crate::DialectName;

/// Puts a hint into the words of a front end.
pub(super) type Wording = fn(&Hint) -> Option<String>;

/// "lisp: the reason", for each dialect that has no value.
pub(super) fn failures(dialects: &[DialectName], cells: &[Cell]) -> Vec<String> {
    let line = |(dialect, cell): (&DialectName, &Cell)| Some(format!("{dialect}: {}", cell.reason.as_ref()?));
    dialects.iter().zip(cells).filter_map(line).collect()
}

/// That a dialect lacks the name of another's library, if that is why it has no value.
fn lack(column: &Column, reply: &Reply, word: Wording) -> Option<String> {
    let Lack { name, owner, .. } = column.lack_behind(reply)?;
    let supply = (!column.is_supplied).then_some(Proposal::Flag("supply", "lends it a translation"));
    word(&Hint { advice: format!("it has no `{name}`, which is {owner}'s"), proposal: supply })
}

/// How a law has fared in each dialect.
pub(super) fn verdicts(columns: &[Column], replies: &[Reply], word: Wording) -> String {
    let line = |(column, reply): (&Column, &Reply)| {
        let said = match &reply.cell.search {
            _ if let Some(lack) = lack(column, reply, word) => lack,
            Some(search) if let Some(case) = &search.counterexample => {
                format!("for {}, {}", case.bindings, case.findings().join(" and "))
            }
            Some(search) if search.is_untested() => {
                let why = search
                    .telling_failure
                    .as_ref()
                    .map_or("its condition was never true".to_owned(), ToString::to_string);
                format!("no case put the law to the test ({why})")
            }
            Some(_) => "no counterexample was found".to_owned(),
            None => reply.cell.reason.clone().unwrap_or_default(),
        };
        format!("{}: {said}", column.name)
    };
    columns.iter().zip(replies).map(line).collect::<Vec<_>>().join("\n")
}

/// What the rule is in one dialect, and what it made of the part.
fn sentence(rule: Rule, spot: Spot<'_>, column: &Column) -> String {
    let written = on_one_line(column.session.sources().text(spot.part.expr.span));
    let (part, rules) = (shorten(&written, 40), spot.rules());
    let outcome = match &*spot.part.gave {
        Gave::Value { text, .. } => format!("`{part}` is {text}"),
        Gave::Failure(reason) => format!("`{part}` has no value ({reason})"),
        Gave::Neither => format!("`{part}` has no value"),
    };
    match rule {
        Rule::Constant if let Gave::Value { described, .. } = &*spot.part.gave => {
            format!("it reads `{part}` as {described}")
        }
        Rule::Function | Rule::Truth if let Gave::Failure(reason) = &*spot.part.gave => reason.clone(),
        Rule::Function if let Some(function) = spot.elementary() => {
            format!("{} {}, and here {outcome}", function.name, function.meaning)
        }
        Rule::Function
            if let Kind::Call(function, _) = spot.part.expr.kind()
                && let Some(name) = function.as_name() =>
        {
            format!("by its own `{name}`, {outcome}")
        }
        Rule::Constant | Rule::Function => outcome,
        Rule::Arguments if rules.arguments == Arguments::Substituted => {
            format!("an argument is evaluated only if it is used, and `{part}` never is")
        }
        Rule::Arguments => format!("every argument is evaluated before the call, and {outcome}"),
        Rule::Scope if rules.scope == Scope::Dynamic => {
            format!("variables are dynamic, so a function sees those of its callers, and {outcome}")
        }
        Rule::Scope => {
            format!("a function sees the variables of the place where it is written, so {outcome}")
        }
        Rule::Truth if rules.truth.others_are_true => {
            format!("a test takes {} as false, and any other value as true", rules.truth.no[0])
        }
        Rule::Truth => format!("a test must give {} or {}", rules.truth.yes[0], rules.truth.no[0]),
    }
}

/// One dialect's part in a row whose answers differ.
pub(super) struct Witness<'a> {
    pub(super) column: &'a Column,
    pub(super) reply: &'a Reply,
    /// A trail for each side of the item.
    pub(super) trails: Vec<Trail>,
}

impl Witness<'_> {
    fn has_run(&self) -> bool {
        self.reply.cell.status != Status::Unreadable && self.column.lack_behind(self.reply).is_none()
    }

    /// Whether it keeps a trail of parts, by which a difference can be followed back.
    fn has_parts(&self) -> bool {
        self.column.name.dialect().inner().interpreter.is_none()
    }

    /// What it is in this dialect that makes its answer differ from the other's.
    fn against(&self, other: &Self) -> Option<String> {
        let mut sides = self
            .trails
            .iter()
            .zip(&other.trails)
            .filter_map(|(own, other)| Some([Spot::whole(own)?, Spot::whole(other)?]));
        let own = |name: &Name| self.column.constants.get(name);
        let others = |name: &Name| other.column.constants.get(name);
        let spots = sides.find(|&both| self.trails.len() == 1 || differ(both))?;
        let (rule, [spot, _]) = cause(spots, [&own, &others])?;
        Some(sentence(rule, spot, self.column))
    }

    fn line(&self, all: &[Self], word: Wording) -> String {
        let Cell { status, reason, .. } = &self.reply.cell;
        if let Some(lack) = lack(self.column, self.reply, word) {
            return lack;
        }
        let differing = || all.iter().filter(|other| !other.reply.agrees_with(self.reply));
        let (mut sentences, mut unexplained) = (Vec::new(), None);
        let own_rules = Vec::from_iter(self.trails.iter().flat_map(|trail| trail.own_rules.iter().cloned()));
        sentences.extend((!own_rules.is_empty()).then(|| format!("on the way, {}", own_rules.join("; "))));
        for other in differing().filter(|other| [self, other].iter().all(|it| it.has_run() && it.has_parts()))
        {
            match self.against(other) {
                Some(sentence) if sentences.contains(&sentence) => {}
                Some(sentence) => sentences.push(sentence),
                None => unexplained = Some(other.column.name),
            }
        }
        // One cause that was found says more than any that were not.
        let said = match unexplained {
            Some(other) if sentences.is_empty() => {
                format!("no cause was found for its difference from {other}")
            }
            _ => sentences.join("; "),
        };
        match reason {
            Some(reason) if said.is_empty() => reason.clone(),
            Some(reason) if !said.contains(reason) => format!("{said}; that leads to this: {reason}"),
            _ if !said.is_empty() => said,
            _ => match differing().find_map(|other| other.reply.unbound.as_ref()) {
                Some(name) if *status == Status::Value => format!("it has `{name}`"),
                _ => format!("it reads this, and gives {}", self.reply.cell.summary(str::to_owned)),
            },
        }
    }
}

/// Why the answers of a row differ.
pub(super) fn explain(all: &[Witness<'_>], word: Wording) -> String {
    let line = |own: &Witness<'_>| format!("{}: {}", own.column.name, own.line(all, word));
    all.iter().map(line).collect::<Vec<_>>().join("\n")
}
