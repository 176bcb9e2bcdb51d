//! Links for the Nucleo.

fn main() {
    println!(
        "cargo::rustc-link-search={}/../../targets/nucleo-g071rb",
        env!("CARGO_MANIFEST_DIR")
    );
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=-Tlink.x");
}
