//! What this module does where the datasheet says nothing. None of it affects the verdict.

use std::collections::BTreeMap;

use hd44780_model::{Layout, Memory};

use crate::{
    bench::{Target, link::Session},
    check::script::{COUNT_UP, Script},
    outcome::RigFault,
};

/// A key, the entry mode, the instruction that sets the address, and whether a byte is then written.
const ADDRESS_PROBES: [(&str, u8, u8, bool); 9] = [
    ("wrap_up_from_0x27", COUNT_UP, 0xA7, true),
    ("wrap_up_from_0x67", COUNT_UP, 0xE7, true),
    ("wrap_down_from_0x00", 0x04, 0x80, true),
    ("wrap_down_from_0x40", 0x04, 0xC0, true),
    ("wrap_up_from_cgram_0x3f", COUNT_UP, 0x7F, true),
    ("invalid_address_0x28", COUNT_UP, 0xA8, false),
    ("invalid_address_0x30", COUNT_UP, 0xB0, false),
    ("invalid_address_0x68", COUNT_UP, 0xE8, false),
    ("invalid_address_0x7f", COUNT_UP, 0xFF, false),
];

pub fn take(session: &mut Session, target: &Target) -> Result<BTreeMap<String, String>, RigFault> {
    let mut script = Script::new(target);
    let (wait, gap) = (script.lenient_gap(), Script::gap(script.lenient_gap()));
    script.start(0, Layout::TwoLines);
    // Each trial leaves the byte after the one written as `N`, so that the likely answers differ.
    let after_write = [b'a', b'b', b'c'].map(|byte| {
        script.set_address(0, Memory::Ddram, 0x01);
        script.write(Some(0), true, b"N", gap);
        script.set_address(0, Memory::Ddram, 0x00);
        script.write(Some(0), true, &[byte], gap);
        script.read(Some(0), true, wait).0
    });
    script.set_address(0, Memory::Cgram, 0);
    script.write(Some(0), true, &[0xE0, 0x00, 0xA0, 0x40], gap);
    let top = script.read_ram(0, Memory::Cgram, 0, 4, gap);
    let addresses = ADDRESS_PROBES.map(|(key, entry_mode, address, write)| {
        [entry_mode, address]
            .into_iter()
            .for_each(|byte| script.instruct(0, byte));
        script.write(Some(0), true, if write { b" " } else { b"" }, gap);
        (key, script.status(0).0)
    });
    [0x85, 0x01]
        .into_iter()
        .for_each(|byte| script.instruct(0, byte));
    let cleared = script.status(0).0;

    let output = session.run(&script.finish())?;
    let read_after_write = match &after_write.map(|at| output[at]) {
        b"abc" => "the byte just written",
        b"NNN" => "the next cell",
        _ => "something else",
    };
    let top_bits = match [0, 1, 2, 3].map(|index| output[top + index] & 0xE0) {
        [0xE0, 0x00, 0xA0, 0x40] => "stored",
        [0, 0, 0, 0] => "read as 0",
        [0xE0, 0xE0, 0xE0, 0xE0] => "read as 1",
        _ => "something else",
    };
    let words = [
        ("read_after_write", read_after_write),
        ("cgram_top_bits", top_bits),
        (
            "clear_goes_home",
            if output[cleared] == 0 { "yes" } else { "no" },
        ),
    ];
    let moves = addresses.map(|(key, at)| (key.to_owned(), format!("goes to {:#04X}", output[at])));
    Ok(words
        .into_iter()
        .map(|(key, word)| (key.into(), word.into()))
        .chain(moves)
        .collect())
}
