//! Any bytes, as a map's image, give a grid or an error.

#![no_main]

const MAP: &str = "{image: image, resolution: 0.05, origin: [0, 0, 0], negate: 0, \
                   occupied_thresh: 0.65, free_thresh: 0.196}";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("image"), bytes).unwrap();
    std::fs::write(folder.path().join("map.yaml"), MAP).unwrap();
    if let Ok(loaded) = hstar::input::read_map(folder.path().join("map.yaml")) {
        assert!(loaded.value.cells().iter().all(|value| [-1, 0, 100].contains(value)));
    }
});
