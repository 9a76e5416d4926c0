//! The dialects as targets. They share their passes, and each has a file for its own way out of the common form.

mod binary;
mod expressions;
mod forms;
mod linear;
mod lisp;
mod lisp15;
mod memo8;
mod note;
mod spelling;
mod text;
mod way;

use lisp704_core::{Arguments, Diagnostic, Dialect, Name, Scope};
use rustc_hash::FxHashSet;

use crate::encoding::Encoding;
use crate::flow::Flow;
use crate::naming::Names;
use crate::passes::closures::{Holds, convert_closures};
use crate::passes::lazy::{Delays, delay_arguments, force_statements};
use crate::passes::{cells, lists, locations, numbers, recursive, simplify, truth, world};
use crate::source::Vocabulary;
use crate::target::{Carried, Setting, Target, Translation};
use crate::tree::{Operation, Origin, Program};
use spelling::DialectSpelling;
use way::Way;

pub(crate) struct Period {
    dialect: Vocabulary,
    prepared_names: FxHashSet<Name>,
    way: Way,
}

impl Period {
    pub(crate) fn new(dialect: &'static dyn Dialect) -> Self {
        let dialect = Vocabulary::of(dialect);
        let way = match dialect.name {
            "memo8" => memo8::OUT,
            "linear" => linear::OUT,
            "binary" => binary::OUT,
            "lisp15" => lisp15::OUT,
            _ => lisp::OUT,
        };
        Self { prepared_names: dialect.prepared_names(), dialect, way }
    }

    /// Writes a program of this very dialect, which has not been resolved.
    pub(crate) fn rewrite(&self, mut program: Program, setting: &Setting<'_>) -> Carried<Translation> {
        if setting.choices.recursive {
            cells::put_shared_variables_in_cells(&mut program);
            recursive::remove_progs(&mut program, setting, false);
            self.way.replace_operations(&mut program, &self.dialect, setting);
        }
        Ok(Translation {
            text: self.text(&program, setting, true)?,
            encoding: setting.encoding.clone(),
            warnings: Vec::new(),
        })
    }

    /// Does without numbers and effects. Gives the encoding that this has called for, and any warnings.
    fn remove_effects(
        &self,
        program: &mut Program,
        setting: &Setting<'_>,
    ) -> Carried<(Encoding, Vec<Diagnostic>)> {
        let mut encoding = setting.encoding.clone();
        if self.has_numbers_and_effects() {
            return Ok((encoding, Vec::new()));
        }
        encoding.numbers = numbers::choose(program, setting)?;
        encoding.has_printing = program.applies(|operation| operation == Operation::Print);
        program.encode_constants(|datum| encoding.without_printed(datum));
        if self.dialect.has_strings() {
            locations::give_pairs_keys(program, setting);
        }
        let warnings = world::pass_the_world(program, setting, &encoding);
        Ok((encoding, warnings))
    }

    fn text(&self, program: &Program, setting: &Setting<'_>, is_unresolved: bool) -> Carried<String> {
        let spelling = DialectSpelling::new(program, setting, &self.dialect, is_unresolved);
        let names = Names::choose(program, &spelling);
        let items = expressions::items(program, &names, &spelling)?;
        text::write(program, &items, &names, &self.dialect, setting.choices)
    }
}

impl Target for Period {
    fn name(&self) -> &'static str {
        self.dialect.name
    }

    fn has_numbers_and_effects(&self) -> bool {
        self.dialect.has_numbers()
    }

    fn knows(&self, name: &Name) -> bool {
        self.dialect.knows(name) || self.prepared_names.contains(name)
    }

    fn write(&self, mut program: Program, setting: &Setting<'_>) -> Carried<Translation> {
        let (program, rules) = (&mut program, self.dialect.rules);
        cells::put_shared_variables_in_cells(program);
        let (encoding, warnings) = self.remove_effects(program, setting)?;
        recursive::remove_progs(program, setting, true);
        delay_arguments(program, setting, Delays::Functions);
        if rules.arguments == Arguments::Substituted {
            force_statements(program, setting);
        }

        let flow = Flow::of(program, setting);
        lists::find_proper_lists(program, &flow, setting);
        let has_predicates = truth::convert_truth(program, &flow, setting, Some(rules.truth));
        lists::leave_the_source(program, setting);
        if encoding.loses_numbers() {
            numbers::remove_numbers(program, setting, &encoding, self.dialect.has_strings());
        }
        convert_closures(program, setting, self.way.holds);

        let flow = Flow::of(program, setting);
        let atom = if self.way.holds == Holds::InElements { Operation::Symbol } else { Operation::Atom };
        simplify::choose_atom_tests(program, &flow, atom);
        let users = program.globals().chain(program.definitions().map(|(name, _)| name));
        let taken: FxHashSet<Name> =
            users.filter(|name| name.origin == Origin::User).map(|name| name.symbol.clone()).collect();
        if self.dialect.knows(&Name::new("list")) {
            simplify::abbreviate(program, 2, &|name| !taken.contains(name));
        }
        self.way.follow(program, &self.dialect, setting, &encoding);
        if rules.scope == Scope::Dynamic {
            lisp15::keep_meanings(program, &self.dialect);
        }

        program.heading.insert_str(0, &note::on_encoding(setting, &self.dialect, &encoding, has_predicates));
        program.notation = self.dialect.dialect.lexicon().notation;
        Ok(Translation { text: self.text(program, setting, false)?, encoding, warnings })
    }
}
