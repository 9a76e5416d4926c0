//! Line editing: history, entries over several lines, and completion of names.

use std::path::PathBuf;

use lisp704::DialectName;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Helper, highlight::Highlighter, hint::Hinter};
use strum::VariantNames;

use super::COMMANDS;

pub(super) type Editor = rustyline::Editor<Assistant, FileHistory>;

#[derive(Default)]
pub(super) struct Assistant {
    pub(super) names: Vec<String>,
}

pub(super) fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".lisp704_history"))
}

pub(super) fn open() -> rustyline::Result<Editor> {
    let mut editor = Editor::with_config(
        Config::builder().completion_type(CompletionType::List).max_history_size(1000)?.build(),
    )?;
    editor.set_helper(Some(Assistant::default()));
    // There is no history on a first run.
    if let Some(file) = history_file() {
        _ = editor.load_history(&file);
    }
    Ok(editor)
}

/// An entry, which goes on under a prompt of dots while a bracket is open.
pub(super) fn read_entry(
    editor: &mut Editor,
    prompt: &str,
    dialect: DialectName,
) -> rustyline::Result<String> {
    let prompt = format!("{prompt}> ");
    let mut entry = editor.readline(&prompt)?;
    let names_file = entry.starts_with(":l") || entry.starts_with(":sa");
    while !names_file && lisp704_core::inner::is_unfinished(dialect.dialect(), &entry) {
        match editor.readline(&format!("{:>1$}", "... ", prompt.len())) {
            Ok(line) if !line.trim().is_empty() => entry.extend(["\n", &line]),
            // The entry ends even so, to have the mistake in it pointed out.
            Ok(_) | Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    editor.add_history_entry(&entry)?;
    Ok(entry)
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let start = before.trim_end_matches(|sign: char| sign.is_alphanumeric() || sign == '_').len();
        let words: Vec<&str> = match before[..start].trim() {
            ":" => COMMANDS.iter().map(|command| command.name).collect(),
            ":dialect" | ":translate" => DialectName::VARIANTS.to_vec(),
            other if other.starts_with(":load") || other.starts_with(":save") => {
                return FilenameCompleter::new().complete_path(line, cursor);
            }
            _ => self.names.iter().map(String::as_str).collect(),
        };
        // In a form, names are typed in capitals.
        let typed = &before[start..];
        let in_case = |word: &str| {
            if typed.starts_with(char::is_uppercase) { word.to_uppercase() } else { word.to_owned() }
        };
        let matching = words.into_iter().map(in_case).filter(|word| word.starts_with(typed));
        Ok((start, matching.map(|word| Pair { display: word.clone(), replacement: word }).collect()))
    }
}

impl Validator for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Highlighter for Assistant {}

impl Helper for Assistant {}
