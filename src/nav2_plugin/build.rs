//! Generates and compiles the C++ half of the bridge. Its header lands in `cxxbridge/` in cargo's
//! target folder.

fn main() {
    let bridges = ["bridge/types.rs", "bridge/lib.rs"];
    cxx_build::bridges(bridges).include("bridge").std("c++17").compile("hstar_bridge_cxx");
    bridges
        .iter()
        .chain(&["bridge/frames.hpp"])
        .for_each(|file| println!("cargo:rerun-if-changed={file}"));
}
