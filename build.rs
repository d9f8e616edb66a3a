//! The programs are embedded in the binary, so it is stale when any of them changes.

fn main() {
    println!("cargo::rerun-if-changed=programs");
}
