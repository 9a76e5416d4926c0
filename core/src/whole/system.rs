//! The functions that a back end adds to a whole program. Their names are private, so the program sees none of them.

use rustc_hash::FxHashMap;

use super::Whole;
use crate::dialect::read_program;
use crate::program::ItemKindInner;
use crate::run::{MachineInner, Subr};
use crate::syntax::NameInner;
use crate::term::Namespace;
use crate::{Arguments, Expr, Failure, Name, Options, Value};

impl Whole {
    /// The dialect's eval as M-expressions, if it is the memo's.
    pub fn universal_function(&self) -> &'static [&'static str] {
        self.dialect.inner().universal
    }

    /// Adds a function for which the back end has a routine. It gets evaluated arguments unless it `is_lazy`.
    pub fn add_primitive(&mut self, subr: Subr, is_lazy: bool) -> Result<(), Failure> {
        let name = Name::new(subr.builtin.name).private();
        let delays = self.dialect.rules(self.machine.options().mode).arguments == Arguments::Substituted;
        let mut loader = self.machine.loader();
        let primitive = loader.add_builtin(&name, subr)?;
        if delays && !is_lazy {
            let forcing = loader.forcing(primitive, subr.builtin.arity.nearest(0))?;
            loader.enter_in_library(&name, forcing);
        }
        Ok(())
    }

    /// Adds the functions of some texts. Of two with one name the later counts. A name that the library
    /// has keeps its meaning in them, so one of them can stand for a built-in function that is open-coded.
    pub fn add_definitions(&mut self, texts: &[&str]) -> Result<(), Failure> {
        let mut definitions: FxHashMap<Name, Expr> = FxHashMap::default();
        for text in texts {
            let program = read_program(self.dialect, &Options::default(), text, None);
            if let Some((_, mistake)) = program.errors.first() {
                return Err(Failure::undefined(&mistake.message));
            }
            for item in program.items {
                let is_private = |name: &Name| !self.library_has(name);
                let renamed = item.kind.renamed(&|name| is_private(name).then(|| name.private()));
                let (name, value) =
                    renamed.defined().ok_or_else(|| Failure::undefined("an item is no definition"))?;
                definitions.insert(name.private(), value.clone());
            }
        }
        for (name, function) in &definitions {
            self.machine.loader().add_to_library(name, function)?;
        }
        Ok(())
    }

    /// The function that has been added under this name.
    pub fn system_function(&self, name: &str) -> Option<Value> {
        self.machine.definitions.value(Namespace::Library, &Name::new(name).private(), &self.machine.memory)
    }
}
