//! The subcommands that make bundles and their keys, with no daemon.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::loading;
use crate::assets::{Environment, MANIFEST, Source};
use crate::bundle::{self, Bundle, Contents, Rules};
use crate::project;

/// Checks a project and writes its bundle. A failure leaves `output` as it was.
pub fn pack(folder: &Path, output: &Path, key_file: Option<&Path>) -> anyhow::Result<()> {
    let key = key_file.map(bundle::read_private_key).transpose()?;
    check_output(output, key_file)?;
    let contents = Contents::of(&crate::assets::folder_of(folder), output)?;
    ensure!(
        !key_file.is_some_and(|file| contents.includes(file)),
        "the private key is in the project's folder, so the bundle would give it away; move it out"
    );
    loading::load(&loading::source(folder), &Environment::default())?;

    let cannot_write = || format!("cannot write {}", output.display());
    let output_folder = Path::new(".").join(output.parent().unwrap_or(output));
    let draft = &mut tempfile::Builder::new();
    // A temporary file is private by default, and a bundle should not be.
    #[cfg(target_os = "linux")]
    draft.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let draft = draft
        .tempfile_in(output_folder)
        .with_context(cannot_write)?;
    let written = contents.pack(key.as_ref(), draft.as_file());
    written.with_context(cannot_write)?;
    let rules = Rules {
        key: key.as_ref().map(|key| key.verifying_key()),
        limit: u64::MAX,
    };
    let mut packed = Bundle::open(draft.reopen()?, rules)?;
    check_unpacked(&mut packed)?;
    draft.as_file().sync_all().with_context(cannot_write)?;
    draft.persist(output).with_context(cannot_write)?;
    Ok(writeln!(
        io::stdout(),
        "Packed {}: {} file(s), {} unpacked, {}, id {:.12}",
        output.display(),
        contents.count(),
        human_bytes(packed.size()),
        if key.is_some() { "signed" } else { "unsigned" },
        packed.id()
    )?)
}

/// A size such as `512 B` or `1.50 MiB`.
fn human_bytes(bytes: u64) -> String {
    let mut units = [("TiB", 40), ("GiB", 30), ("MiB", 20), ("KiB", 10)].into_iter();
    match units.find(|(_, shift)| bytes >> shift > 0) {
        Some((unit, shift)) => format!("{:.2} {unit}", bytes as f64 / (1u64 << shift) as f64),
        None => format!("{bytes} B"),
    }
}

/// The bundle replaces `output`, so that must not be a folder, a device or the private key.
fn check_output(output: &Path, key_file: Option<&Path>) -> anyhow::Result<()> {
    let Ok(real) = output.canonicalize() else {
        return Ok(());
    };
    let shown = output.display();
    ensure!(
        real.is_file(),
        "{shown} is not an ordinary file; give -o the name of a file, such as panel-update.zip"
    );
    ensure!(
        key_file.and_then(|file| file.canonicalize().ok()) != Some(real),
        "{shown} is the private key, which the bundle would replace; give -o another name"
    );
    Ok(())
}

/// Loads the project as a panel will get it, since it may need a file that was left out.
fn check_unpacked(bundle: &mut Bundle) -> anyhow::Result<()> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    bundle.unpack(folder.path(), |_| Ok(()))?;
    let source = Source::Folder(folder.path().into());
    project::load(&source, &Environment::default())
        .map(drop)
        .map_err(|report| report.renamed(MANIFEST))
        .context("the project needs a dot file or an empty folder, and a bundle holds neither")
}

/// Writes a private key to `private`, and its public key beside it.
pub fn keygen(private: &Path) -> anyhow::Result<()> {
    let mut public = private.as_os_str().to_owned();
    public.push(".pub");
    let public = PathBuf::from(public);
    bundle::make_keys(private, &public)?;
    Ok(writeln!(
        io::stdout(),
        "Made {}, for `panelctl pack --sign`. Keep it secret.\nMade {}, for `public_key` under [update] in each panel's config.",
        private.display(),
        public.display()
    )?)
}
