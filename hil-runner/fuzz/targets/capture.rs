#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    hil_runner::fuzz::capture(bytes);
});
