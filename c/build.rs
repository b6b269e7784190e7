//! Gives the shared library the name under which CMake installs it.

fn main() {
    match (
        std::env::var("CARGO_CFG_TARGET_OS").as_deref(),
        std::env::var("CARGO_CFG_TARGET_FAMILY").as_deref(),
    ) {
        (Ok("macos"), _) => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libleapstream.dylib")
        }
        (_, Ok("unix")) => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libleapstream.so"),
        _ => {}
    }
}
