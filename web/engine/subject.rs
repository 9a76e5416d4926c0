//! The item that a view is about, in a session of its own.

use lisp704_core::inner::{SessionInner, SourcesInner};
use lisp704_core::text::Notation;
use lisp704_core::{Expr, Item, ItemKind, Name, Options, Program, Session};

use crate::work::Work;

pub(crate) struct Subject {
    pub(crate) session: Session,
    pub(crate) program: Program,
    pub(crate) index: usize,
}

/// The session's only source, with its look-alike characters made plain.
pub(crate) fn text_read(session: &Session) -> &str {
    session.sources().extents().next().map_or("", |whole| session.sources().text(whole))
}

impl Subject {
    pub(crate) fn read(
        work: &Work<'_>,
        source: &str,
        index: usize,
        options: Options,
    ) -> Result<Self, String> {
        let mut session = Session::new(work.dialect.dialect(), options, Box::new(work.input()))
            .map_err(|limit| limit.to_string())?;
        let program = session.read("program", source);
        if index >= program.items.len() {
            return Err("There is no such item.".to_owned());
        }
        Ok(Self { session, program, index })
    }

    pub(crate) fn item(&self) -> Item {
        self.program.items[self.index].clone()
    }

    /// Runs the items before it, since any may have had an effect. Laws only check, and take long.
    pub(crate) fn after_its_forerunners(mut self) -> Self {
        let forerunners =
            self.program.items[..self.index].iter().filter(|item| !matches!(item.kind, ItemKind::Law(_)));
        let items: Vec<(Item, Notation)> =
            forerunners.map(|item| (item.clone(), self.program.notation)).collect();
        self.session.abridge_values(true);
        self.session.run_silently(&items);
        self
    }

    /// What the item defines first, if it is a definition.
    pub(crate) fn definition(&self) -> Option<(Name, Expr)> {
        self.session.definitions(&self.item()).into_iter().next()
    }
}
