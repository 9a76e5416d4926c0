//! Which names can be written in a dialect, as M-expressions or as data, and mean there what they should.

use lisp704_core::inner::is_name;
use lisp704_core::{Datum, Expr, Name, Operator, Scope};
use rustc_hash::FxHashSet;

use crate::naming::{Role, Spelling, Usage};
use crate::source::Vocabulary;
use crate::source::faults::KEYWORDS;
use crate::target::Setting;
use crate::tree::{Code, Node, Program};

/// Heads that mean a special form, or an item of their own.
const HEADS: [&str; 11] =
    ["QUOTE", "COND", "LAMBDA", "LABEL", "PROG", "SETQ", "GO", "RETURN", "DEFINE", "DEFUN", "EQ"];
/// Symbols that some eval takes for a constant, or for the end of a sequence.
const CONSTANTS: [&str; 4] = ["T", "F", "NIL", "END"];

/// It spells a name as its symbol.
pub(super) struct DialectSpelling<'a> {
    pub(super) dialect: &'a Vocabulary,
    pub(super) setting: &'a Setting<'a>,
    /// The program stays in its dialect, whose library and `eval` it still uses.
    pub(super) is_unresolved: bool,
    pub(super) mentioned: FxHashSet<Name>,
    /// The library's functions that its signs and items will be written with.
    pub(super) relied_on: FxHashSet<&'static str>,
    has_prog: bool,
}

impl<'a> DialectSpelling<'a> {
    pub(super) fn new(
        program: &Program,
        setting: &'a Setting<'a>,
        dialect: &'a Vocabulary,
        is_unresolved: bool,
    ) -> Self {
        let mut spelling = Self {
            dialect,
            setting,
            is_unresolved,
            mentioned: if is_unresolved { program.mentioned() } else { FxHashSet::default() },
            relied_on: FxHashSet::default(),
            has_prog: program.parts().any(|part| matches!(*part.node, Node::Prog(..))),
        };
        spelling.relied_on = program.parts().flat_map(|part| spelling.functions_for_sign(part)).collect();
        if setting.choices.as_data
            && !program.items.iter().all(|item| super::forms::stands_alone(item, dialect))
        {
            spelling.relied_on.insert("EVAL");
        }
        spelling
    }

    fn functions_for_sign(&self, code: &Code) -> Vec<&'static str> {
        match *code.node {
            Node::Sign(sign, _) if self.setting.choices.as_data && sign.is_negation() => {
                vec![sign.symbol(), "NOT"]
            }
            Node::Sign(sign, _) if self.setting.choices.as_data => vec![sign.symbol()],
            Node::Sign(Operator::Implies, _) if self.setting.choices.options.ascii => vec!["IMPLIES"],
            _ => Vec::new(),
        }
    }

    /// Whether a LAMBDA list may look for a variable of this name among its caller's.
    fn may_be_sought(&self, symbol: &Name) -> bool {
        self.dialect.rules.scope == Scope::CallersPairs
            && self.mentioned.contains(symbol)
            && ["LAMBDA", "LABEL"].into_iter().any(|head| self.mentioned.contains(&Name::new(head)))
    }
}

impl Spelling for DialectSpelling<'_> {
    fn spell(&self, symbol: &Name, usage: Usage) -> String {
        let plain =
            |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_uppercase() } else { '_' };
        let stem: String = symbol.symbol().chars().map(plain).collect();
        let can_stay = match usage.role {
            _ if self.is_unresolved && self.setting.choices.as_data => true,
            Role::Place => stem == symbol.symbol() && !stem.is_empty(),
            Role::Variable | Role::OwnName if self.may_be_sought(symbol) => true,
            _ => is_name(symbol),
        };
        match can_stay {
            true => symbol.symbol().to_owned(),
            false if stem.starts_with(|first: char| first.is_ascii_uppercase()) => stem,
            false => format!("V{stem}"),
        }
    }

    fn forbids(&self, spelling: &str, usage: Usage) -> bool {
        let (name, is_function) = (Name::of_symbol(spelling), usage.is_called || usage.is_defined);
        let as_data = self.setting.choices.as_data;
        let is_reserved = match usage.role {
            Role::Place => return false,
            _ if self.dialect.is_elementary(&name) => {
                return is_function || usage.is_global() && !self.is_unresolved;
            }
            Role::Variable | Role::OwnName => {
                as_data && HEADS.contains(&spelling) && (spelling != "EQ" || is_function)
                    || self.relied_on.contains(spelling)
                    // In a law it would begin the condition.
                    || spelling == "WHERE"
            }
            _ => {
                as_data
                    && (HEADS.contains(&spelling) && is_function
                        || CONSTANTS.contains(&spelling) && usage.is_read)
                    || self.relied_on.contains(spelling) && usage.is_defined
            }
        };
        let is_keyword = KEYWORDS[..if self.has_prog { 5 } else { 3 }].contains(&spelling) && is_function;
        let would_gain_a_meaning = match (usage.is_global(), self.is_unresolved) {
            (false, _) => false,
            (true, true) => !usage.is_users && (self.dialect.knows(&name) || self.mentioned.contains(&name)),
            (true, false) => usage.may_be_undefined && self.setting.target.knows(&name),
        };
        is_reserved || is_keyword || would_gain_a_meaning
    }

    fn cannot_be_hidden(&self, spelling: &str) -> bool {
        self.dialect.is_elementary(&Name::of_symbol(spelling))
    }

    fn is_dynamic(&self) -> bool {
        self.dialect.rules.scope == Scope::Dynamic
    }

    /// In a form some constants are represented by symbols, as `memo8`'s 0 is by F.
    fn implied(&self, code: &Code) -> Option<String> {
        let constant = match &*code.node {
            _ if !self.setting.choices.as_data => return None,
            Node::Truth(holds) => Datum::atom(self.dialect.answer(*holds)),
            Node::Constant(Datum::Pair(_)) => return None,
            _ => code.as_constant()?.clone(),
        };
        let represented = |expr: Expr| self.dialect.dialect.represent(&expr).ok();
        let form = represented(constant.into());
        let symbol =
            CONSTANTS.into_iter().find(|symbol| represented(Name::of_symbol(symbol).into()) == form)?;
        Some(symbol.to_owned())
    }
}
