//! `lisp704 completions` and `lisp704 man`, both made from the definitions of the arguments.

use std::io;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::console::{Console, Exit};

pub(crate) fn completions(mut command: Command, shell: Shell, console: &Console) -> Result<Exit, Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "lisp704", &mut script);
    console.write(&String::from_utf8_lossy(&script));
    Ok(Exit::Success)
}

pub(crate) fn man(command: Command, console: &Console) -> Result<Exit, Exit> {
    console.write(&page(command).map_err(|error| console.refuse(error, None))?);
    Ok(Exit::Success)
}

/// One page, with a section for each subcommand.
fn page(command: Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (whole, mut start) = (Man::new(command.clone()), Vec::new());
    for render in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_extra_section,
    ] {
        render(&whole, &mut start)?;
    }
    let mut page = String::from_utf8_lossy(&start).replace(".SH EXTRA", ".SH NOTES");
    for subcommand in command.get_subcommands() {
        let (part, mut text) = (Man::new(subcommand.clone()), Vec::new());
        for render in [
            Man::render_description_section,
            Man::render_synopsis_section,
            Man::render_options_section,
            Man::render_extra_section,
        ] {
            render(&part, &mut text)?;
        }
        let text = String::from_utf8_lossy(&text)
            .replace(".SH DESCRIPTION\n", "")
            .replace(".SH EXTRA", ".PP")
            .replace(".SH ", ".SS ");
        page += &format!(".SH \"{}\"\n{text}", subcommand.get_name().to_uppercase());
    }
    Ok(page)
}
