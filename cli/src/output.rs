//! Writing a file whole or not at all.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::console::{Console, Exit};
use crate::input::Inputs;

/// Where a command's product goes: a file, or standard output.
pub(crate) struct Output(Option<PathBuf>);

#[cfg(unix)]
fn identity(metadata: io::Result<std::fs::Metadata>) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    metadata.ok().filter(std::fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

pub(crate) fn is_same_file(input: &Path, output: &Path) -> bool {
    #[cfg(unix)]
    {
        let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        identity(input.metadata()).is_some_and(|file| Some(file) == identity(output.metadata()))
    }
    #[cfg(not(unix))]
    input.canonicalize().is_ok_and(|file| output.canonicalize().is_ok_and(|other| file == other))
}

/// Writes beside the file and renames, so that a failure leaves what was there.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        // A device or a pipe cannot be renamed over, and a folder gives the right error.
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    if let Some(file) = existing {
        draft.as_file().set_permissions(file.permissions())?;
    }
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failed| failed.error)
}

impl Output {
    pub(crate) fn file(path: &Path) -> Self {
        Self(Some(path.to_owned()))
    }

    /// Refuses a file that is also an input.
    pub(crate) fn new(path: Option<&Path>, inputs: &Inputs, console: &Console) -> Result<Self, Exit> {
        let path = path.filter(|&path| path != Path::new("-"));
        let mut read = inputs.files().chain(inputs.0.is_empty().then_some(Path::new("-")));
        match path {
            Some(path) if read.any(|input| is_same_file(input, path)) => Err(console.refuse(
                format!("{} is the input, and would be overwritten", path.display()),
                Some("give `-o` another name"),
            )),
            _ => Ok(Self(path.map(Path::to_owned))),
        }
    }

    pub(crate) fn write(&self, text: &str, console: &Console) -> Result<(), Exit> {
        if self.0.is_none() {
            console.write(text);
            return Ok(());
        }
        self.write_bytes(text.as_bytes(), console)
    }

    /// The same for what is no text.
    pub(crate) fn write_bytes(&self, bytes: &[u8], console: &Console) -> Result<(), Exit> {
        let Some(path) = &self.0 else {
            if io::stdout().is_terminal() {
                return Err(
                    console.refuse("this is no text for a terminal", Some("`-o` names a file for it"))
                );
            }
            console.write_bytes(bytes);
            return Ok(());
        };
        replace(path, bytes).map_err(|error| {
            let cause = error.to_string();
            // The rest names the draft, which the user never asked for.
            console.refuse(
                format!(
                    "cannot write {}: {}",
                    path.display(),
                    cause.split(" at path ").next().unwrap_or_default()
                ),
                None,
            )
        })
    }
}
