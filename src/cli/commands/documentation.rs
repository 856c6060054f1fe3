//! Shell completions and the manual page, made from the definitions of the arguments.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::arguments::Arguments;

pub(crate) fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "classnum", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each subcommand.
pub(crate) fn manual_page() -> io::Result<String> {
    let (mut page, command) = (
        Vec::new(),
        Arguments::command().disable_help_subcommand(true),
    );
    Man::new(command.clone()).render(&mut page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"CLASSNUM {}\"",
            subcommand.get_name().to_uppercase()
        )?;
        let (man, mut part) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page.write_all(
            String::from_utf8_lossy(&part)
                .replace(".SH ", ".SS ")
                .as_bytes(),
        )?;
    }
    Ok(String::from_utf8_lossy(&page).into_owned())
}
