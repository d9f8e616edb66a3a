#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tmc::fuzzing::machine_file(text, "jflap"));
