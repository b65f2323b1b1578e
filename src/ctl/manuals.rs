//! Manual pages and shell completions, made from the command lines' own definitions.

use std::fs;
use std::path::Path;

use anyhow::Context;
use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::args::Cli;

/// Writes the files for each program into `share`, laid out as /usr/share is on Debian.
pub fn write(share: &Path) -> anyhow::Result<()> {
    let cannot_write = || format!("cannot write into {}", share.display());
    #[cfg(target_os = "linux")]
    write_for(crate::config::Args::command(), share).with_context(cannot_write)?;
    write_for(Cli::command(), share).with_context(cannot_write)
}

fn write_for(mut program: Command, share: &Path) -> std::io::Result<()> {
    let folder = |name| {
        let folder = share.join(name);
        fs::create_dir_all(&folder).map(|()| folder)
    };
    clap_mangen::generate_to(program.clone(), folder("man/man1")?)?;
    let name = program.get_name().to_owned();
    let (zsh, fish) = (format!("_{name}"), format!("{name}.fish"));
    for (shell, place, file) in [
        (Shell::Bash, "bash-completion/completions", &name),
        (Shell::Zsh, "zsh/vendor-completions", &zsh),
        (Shell::Fish, "fish/vendor_completions.d", &fish),
    ] {
        // The generator panics on a write error, so it writes to memory first.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut program, &name, &mut script);
        fs::write(folder(place)?.join(file), script)?;
    }
    Ok(())
}
