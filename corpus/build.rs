//! Lists the programs in the corpus's folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDERS: [&str; 11] = [
    "lisp",
    "memo8",
    "linear",
    "binary",
    "lisp15",
    "evalquote",
    "printed",
    "laws",
    "errata",
    "class",
    "course",
];

fn main() -> io::Result<()> {
    let mut list = String::from("&[");
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
        let mut names: Vec<_> = fs::read_dir(folder)?
            .map(|entry| entry.map(|entry| entry.file_name()))
            .collect::<Result<_, _>>()?;
        names.sort();
        for name in names.iter().filter_map(|name| name.to_str()).filter(|name| !name.starts_with('.')) {
            list += &format!(
                "(\"{folder}/{name}\", include_str!({:?})),",
                fs::canonicalize(Path::new(folder).join(name))?
            );
        }
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("programs.rs"), list + "]")
}
