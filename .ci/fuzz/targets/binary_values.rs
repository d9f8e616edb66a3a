#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tmc::fuzzing::binary_values(bytes));
