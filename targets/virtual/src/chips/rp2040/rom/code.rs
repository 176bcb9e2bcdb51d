//! The machine code and the tables of the stand-in boot ROM.

use super::{ARGUMENT_BYTES, ROM_CALLS, Routine};

// Where each part begins.
const HEADER: u16 = 0x10;
const FUNCTION_TABLE: u16 = 0x20;
/// It is empty: this is the 0 that ends the function table.
const DATA_TABLE: u16 = FUNCTION_TABLE + TABLE_ENTRY_BYTES * Routine::ALL.len() as u16;
const LOOKUP: u16 = 0x40;
const BOOT: u16 = 0x60;
const STUBS: u16 = 0x80;

const TABLE_ENTRY_BYTES: u16 = 4;
const STUB_BYTES: u16 = 16;
/// Set in the address of Thumb code.
const THUMB: u16 = 1;
/// 'M', 'u', 1, and then version 3.
const MAGIC_AND_VERSION: [u16; 2] = [0x754D, 0x0301];
const TOP_OF_RAM: u32 = 0x2004_2000;
const VTOR: u32 = 0xE000_ED08;

/// Finds the routine whose code is in r1, in the table at r0.
const LOOKUP_CODE: &[u16] = &[
    0x8802, // 1: ldrh r2, [r0]
    0x2A00, // cmp r2, #0
    0xD005, // beq 2f
    0x8843, // ldrh r3, [r0, #2]
    0x3004, // adds r0, #4
    0x4291, // cmp r1, r2
    0xD1F8, // bne 1b
    0x0018, // movs r0, r3
    0x4770, // bx lr
    0x6011, // 2: str r1, [r2], which stops the board: this ROM has no such routine
];

/// Starts the program, or sleeps if there is none. Its two literals follow it.
const BOOT_CODE: &[u16] = &[
    0x4805, // ldr r0, =ROM_CALLS
    0x6800, // ldr r0, [r0]
    0x2800, // cmp r0, #0
    0xD101, // bne 2f
    0xBF30, // 1: wfi
    0xE7FD, // b 1b
    0x4903, // 2: ldr r1, =VTOR
    0x6008, // str r0, [r1]
    0x6801, // ldr r1, [r0]
    0x468D, // mov sp, r1
    0x6841, // ldr r1, [r0, #4]
    0x4708, // bx r1
];

/// Hands a routine's arguments to the emulator. The address to store them at follows it.
const STUB_CODE: &[u16] = &[
    0xB410, // push {r4}
    0x4C02, // ldr r4, =arguments
    0xC40F, // stmia r4!, {r0-r3}
    0xBC10, // pop {r4}
    0x4770, // bx lr
    0x0000, // padding, to align the literal
];

/// The contents of the ROM, from address 0.
pub fn assemble() -> Vec<u8> {
    let mut rom = Assembler::default();

    // The stack and reset vectors.
    rom.word(TOP_OF_RAM);
    rom.word(u32::from(BOOT | THUMB));

    rom.skip_to(HEADER);
    rom.halfwords(&MAGIC_AND_VERSION);
    rom.halfwords(&[FUNCTION_TABLE, DATA_TABLE, LOOKUP | THUMB]);

    rom.skip_to(FUNCTION_TABLE);
    for (index, routine) in (0..).zip(Routine::ALL) {
        rom.halfwords(&[routine.lookup_code(), stub_address(index) | THUMB]);
    }

    rom.skip_to(LOOKUP);
    rom.halfwords(LOOKUP_CODE);

    rom.skip_to(BOOT);
    rom.halfwords(BOOT_CODE);
    rom.word(ROM_CALLS);
    rom.word(VTOR);

    for index in 0..Routine::ALL.len() as u16 {
        rom.skip_to(stub_address(index));
        rom.halfwords(STUB_CODE);
        rom.word(ROM_CALLS + ARGUMENT_BYTES * u32::from(index));
    }
    rom.bytes
}

fn stub_address(routine_index: u16) -> u16 {
    STUBS + STUB_BYTES * routine_index
}

#[derive(Default)]
struct Assembler {
    bytes: Vec<u8>,
}

impl Assembler {
    /// Fills the gap with zeros.
    fn skip_to(&mut self, address: u16) {
        self.bytes.resize(address.into(), 0);
    }

    fn halfwords(&mut self, halfwords: &[u16]) {
        for halfword in halfwords {
            self.bytes.extend(halfword.to_le_bytes());
        }
    }

    fn word(&mut self, word: u32) {
        self.bytes.extend(word.to_le_bytes());
    }
}
