//! Manual pages and shell completions, made from the command lines' own definitions.

use std::fs;
use std::path::Path;

use anyhow::Context;
use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::args::Cli;

/// Writes those of `paneld` and `panelctl` into `share`, laid out as /usr/share is on Debian.
pub fn write(share: &Path) -> anyhow::Result<()> {
    [crate::config::Args::command(), Cli::command()]
        .into_iter()
        .try_for_each(|program| write_for(program, share))
        .with_context(|| format!("cannot write into {}", share.display()))
}

fn write_for(mut program: Command, share: &Path) -> std::io::Result<()> {
    let folder = |name| {
        let folder = share.join(name);
        fs::create_dir_all(&folder).map(|()| folder)
    };
    clap_mangen::generate_to(program.clone(), folder("man/man1")?)?;
    let name = program.get_name().to_owned();
    for (shell, place, file) in [
        (Shell::Bash, "bash-completion/completions", name.clone()),
        (Shell::Zsh, "zsh/vendor-completions", format!("_{name}")),
        (
            Shell::Fish,
            "fish/vendor_completions.d",
            format!("{name}.fish"),
        ),
    ] {
        // The generator panics if it cannot write, which it always can into memory.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut program, &name, &mut script);
        fs::write(folder(place)?.join(file), script)?;
    }
    Ok(())
}
