//! Generates and compiles the C++ half of the bridge. Its header lands in `cxxbridge/` in cargo's
//! target folder.

fn main() {
    cxx_build::bridge("bridge/lib.rs").std("c++17").compile("hstar_bridge_cxx");
    println!("cargo:rerun-if-changed=bridge/lib.rs");
}
