//! Rebuilds the program when a project that it embeds changes.

fn main() {
    println!("cargo::rerun-if-changed=examples/demo");
    println!("cargo::rerun-if-changed=examples/starter");
}
