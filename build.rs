//! Rebuilds the program when a folder that it embeds changes, and tells `paneld-video` where a small
//! FFmpeg may be.

fn main() {
    println!("cargo::rerun-if-changed=examples/demo");
    println!("cargo::rerun-if-changed=examples/starter");
    println!("cargo::rerun-if-changed=src/web/page");
    // The loader looks there before it looks among the system's libraries.
    println!("cargo::rustc-link-arg-bin=paneld-video=-Wl,-rpath,$ORIGIN/../lib/paneld");
}
