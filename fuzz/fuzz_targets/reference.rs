//! Any bytes give finite points or an error.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["route.csv", "route.yaml"] {
        if let Ok(loaded) = hstar::input::parse_reference(bytes, name.as_ref()) {
            assert!(loaded.value.len() >= 2);
            assert!(loaded.value.as_flattened().iter().all(|metres| metres.is_finite()));
        }
    }
});
