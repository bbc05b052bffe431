//! The man page and the shell completions.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;

pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "unravel", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each command.
pub fn man_page() -> String {
    let mut root = Arguments::command().disable_help_subcommand(true);
    root.build();
    let mut page = section(|out| {
        let man = Man::new(root.clone());
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)?;
        man.render_extra_section(out)
    });
    page = page.replace(".SH EXTRA", ".SH \"EXIT STATUS\"");
    for command in root.get_subcommands() {
        let text = section(|out| {
            let man = Man::new(command.clone());
            man.render_description_section(out)?;
            man.render_synopsis_section(out)?;
            man.render_options_section(out)?;
            man.render_extra_section(out)
        });
        page += &format!(".SH \"UNRAVEL {}\"\n", command.get_name().to_uppercase());
        page.extend(
            text.lines()
                .flat_map(|line| [if line.starts_with(".SH") { ".PP" } else { line }, "\n"]),
        );
    }
    page
}

fn section(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut text = Vec::new();
    render(&mut text).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&text).into_owned()
}
