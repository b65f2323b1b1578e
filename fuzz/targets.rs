//! Every fuzz target in one program, which saves linking eight. `PANELD_FUZZ` names the one to run.
//!
//! With `PANELD_FUZZ_SEEDS`, it first writes that target's seeds into the folder named there.

#![cfg_attr(fuzzing, no_main)]

use std::env;
use std::sync::LazyLock;

use paneld::harness::fuzz::Target;

/// The target that the environment names.
pub static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = env::var("PANELD_FUZZ").unwrap_or_default();
    let target = Target::named(&name).expect("PANELD_FUZZ names a target; see scripts/fuzz");
    if let Some(folder) = env::var_os("PANELD_FUZZ_SEEDS") {
        let written = target.write_seeds(folder.as_ref());
        written.expect("the seeds can be written");
    }
    target
});

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.run(input));
