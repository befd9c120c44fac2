//! Any bytes give lanes with finite points or an error, as a graph, as drawn lines or as one lane.

#![no_main]

use hstar::{Config, Value};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, mut config) = (tempfile::NamedTempFile::new().unwrap(), Config::default());
    config.set("datum", &Value::Text("[1, 1, 1]".into())).unwrap();
    std::fs::write(&file, bytes).unwrap();
    if config.set("route_network", &Value::Text(file.path().display().to_string())).is_ok() {
        let points = config.planner.route_network.lanes().iter().flat_map(|lane| &lane.points);
        assert!(points.flatten().all(|metres| metres.is_finite()));
    }
});
