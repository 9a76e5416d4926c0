//! Showing what the machine makes of a program, without running any of it.

use easy_ext::ext;

use super::{Session, SessionInner, on_stack};
use crate::program::ItemKindInner;
use crate::run::MachineInner;
use crate::run::loading::Stage;
use crate::syntax::ExprInner;
use crate::term::Namespace;
use crate::{Diagnostic, Expr, Failure, Item, ItemKind, Name, Program};

/// Terms and routines as text.
#[ext(Listings)]
pub impl Session {
    /// The text of every item of the programs, or of the one function that has this name in the end.
    /// That is empty if there is no such function, or it is built in.
    fn listing(
        &mut self,
        programs: &[Program],
        stage: Stage,
        only: Option<&Name>,
    ) -> Result<String, Diagnostic> {
        let mut text = String::new();
        // An item may call a function that is defined after it, so all are defined before any is shown.
        for shown in [None, Some(stage).filter(|_| only.is_none())] {
            for program in programs {
                for item in &program.items {
                    self.machine.begin_item(program.notation);
                    let listed = on_stack(self.has_backend, || self.list_item(item, shown, &mut text));
                    listed.map_err(|failure| {
                        self.machine.backtrace.diagnose(failure, item.span, &self.sources)
                    })?;
                }
            }
        }
        if let Some(name) = only {
            let listed = on_stack(self.has_backend, || self.list_function(name, stage, &mut text));
            listed.map_err(|failure| {
                self.machine.backtrace.diagnose(failure, crate::text::Span::NOWHERE, &self.sources)
            })?;
        }
        Ok(text)
    }
}

impl Session {
    fn list_item(&mut self, item: &Item, shown: Option<Stage>, text: &mut String) -> Result<(), Failure> {
        for kind in self.meaning(item)? {
            let function = match &kind {
                ItemKind::Definition(name, function) if function.parameters().is_some() => {
                    self.machine.define(name, function)?;
                    Some(name)
                }
                _ => None,
            };
            match (shown, function) {
                (None, _) => {}
                (Some(stage), Some(name)) => self.list_function(name, stage, text)?,
                (Some(stage), None) => kind
                    .expressions()
                    .iter()
                    .try_for_each(|expr| self.list_expression(expr, item, stage, text))?,
            }
        }
        Ok(())
    }

    fn list_function(&mut self, name: &Name, stage: Stage, text: &mut String) -> Result<(), Failure> {
        self.machine.loader().derive(name)?;
        if let Some(function) = self.machine.definitions.value(Namespace::Global, name, &self.machine.memory)
        {
            text.extend(self.machine.loader().listing(&name.to_string(), function, stage)?);
        }
        Ok(())
    }

    fn list_expression(
        &mut self,
        expr: &Expr,
        item: &Item,
        stage: Stage,
        text: &mut String,
    ) -> Result<(), Failure> {
        let title = self
            .sources
            .place(expr.span.or(item.span))
            .map_or("an item".to_owned(), |place| place.to_string());
        let function = self.machine.loader().load_item(expr)?;
        text.extend(self.machine.loader().listing(&title, function, stage)?);
        Ok(())
    }
}
