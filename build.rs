//! Rebuilds the program when a folder that it embeds changes.

fn main() {
    println!("cargo::rerun-if-changed=examples/demo");
    println!("cargo::rerun-if-changed=examples/starter");
    println!("cargo::rerun-if-changed=src/daemon/web/page");
}
