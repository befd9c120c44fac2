//! Any bytes give finite points or an error, as text and as the records of a bag.

#![no_main]

const MCAP: &[u8] = b"\x89MCAP0\r\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for file in [bytes, &[MCAP, bytes].concat()] {
        if let Ok(loaded) = hstar::input::parse_reference(file, "route".as_ref()) {
            assert!(loaded.value.len() >= 2);
            assert!(loaded.value.as_flattened().iter().all(|metres| metres.is_finite()));
        }
    }
});
