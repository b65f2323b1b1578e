//! The fixed names and limits of the bundle format.

/// The version of the bundles that this release reads and writes.
pub const FORMAT: u32 = 1;

/// The manifest's entry. No file of a project can have this name, since dot files are left out.
pub const MANIFEST_ENTRY: &str = ".bundle.json";

/// The entry with the Ed25519 signature of the manifest's bytes.
pub const SIGNATURE_ENTRY: &str = ".bundle.sig";

/// The most files that a project may have.
pub const MAX_FILES: usize = 10_000;

/// The most bytes of the manifest, and of the zip's directory. Both are held in memory.
pub const MAX_LIST_BYTES: u64 = 2 << 20;
