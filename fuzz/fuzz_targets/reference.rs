//! Any bytes give finite points or an error: as text, inside GPX and GeoJSON, as the records of a bag, and
//! as its fixes.

#![no_main]

use hstar::{Config, Value};

const MCAP: &[u8] = b"\x89MCAP0\r\n";

fn sized(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

fn record(opcode: u8, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&[opcode][..], &(body.len() as u64).to_le_bytes(), &body].concat()
}

/// A bag whose messages are `bytes`, each just long enough for a `NavSatFix`'s longitude.
fn fixes(bytes: &[u8]) -> Vec<u8> {
    let (id, none) = (&[1, 0], &sized(b""));
    let schema = record(3, &[id, &sized(b"sensor_msgs/msg/NavSatFix"), none, none]);
    let channel = record(4, &[id, id, &sized(b"/fix"), none, none]);
    let messages = bytes.chunks(40).flat_map(|own| record(5, &[id, &[0; 20], &[0, 1, 0, 0], own]));
    [MCAP, &schema, &channel, &Vec::from_iter(messages)].concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, mut config) = (tempfile::NamedTempFile::new().unwrap(), Config::default());
    config.set("datum", &Value::Text("[1, 1, 1]".into())).unwrap();
    for contents in [
        bytes,
        &[b"<gpx><trk><trkseg>", bytes, b"</trkseg></trk></gpx>"].concat(),
        &[br#"{"type": "MultiLineString", "coordinates": ["#, bytes, b"]}"].concat(),
        &[MCAP, bytes].concat(),
        &fixes(bytes),
    ] {
        std::fs::write(&file, contents).unwrap();
        match hstar::input::read_poses(&file, &config.node) {
            Ok(loaded) => {
                assert!(loaded.value.points.len() >= 2);
                assert!(loaded.value.points.as_flattened().iter().all(|metres| metres.is_finite()));
                assert!(!loaded.warnings.concat().contains(char::is_control));
            }
            Err(error) => assert!(!error.to_string().contains(char::is_control)),
        }
    }
});
