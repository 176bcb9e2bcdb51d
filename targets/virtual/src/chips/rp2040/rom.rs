//! A stand-in for the boot ROM, which is not ours to ship.
//!
//! It has the function table and the six flash routines that probe-rs's flash algorithm calls. Each routine stores its
//! arguments at [`CALLS`], and is carried out here. At boot it checks the second stage's CRC, as the real one does,
//! and then starts the program itself: the second stage and the QSPI interface are not run.

use crate::{
    chips::{RAM_START, Refusal, erase, program},
    world::World,
};

/// An address that the real chip does not use.
pub const CALLS: u32 = 0x4FFF_0000;
const ROUTINES: [&[u8; 2]; 6] = [b"IF", b"EX", b"RE", b"RP", b"FC", b"CX"];
const TABLE: u16 = 0x20;
const LOOKUP: u16 = 0x40;
const BOOT: u16 = 0x60;
const STUBS: u16 = 0x80;

pub struct Rom {
    halfwords: Vec<u16>,
    arguments: [u32; 4],
    /// The flash has left execute-in-place mode, and so takes commands.
    takes_commands: bool,
}

impl Rom {
    pub fn new() -> Self {
        let word = |word: u32| [word as u16, (word >> 16) as u16];
        let mut halfwords = Vec::new();
        let mut place = |at: u16, code: &[u16]| {
            halfwords.resize(usize::from(at) / 2, 0);
            halfwords.extend(code);
        };
        // The stack and reset vectors; then the magic and version, the two tables, and the look-up routine.
        place(0, &[word(0x2004_2000), word(u32::from(BOOT) | 1)].concat());
        place(0x10, &[0x754D, 0x0301, TABLE, TABLE + 24, LOOKUP | 1]);
        let entries = (0..)
            .zip(ROUTINES)
            .flat_map(|(index, name)| [u16::from_le_bytes(*name), (STUBS + 16 * index) | 1]);
        place(TABLE, &entries.collect::<Vec<_>>());
        // 1: ldrh r2,[r0]; cmp r2,#0; beq 2f; ldrh r3,[r0,#2]; adds r0,#4; cmp r1,r2; bne 1b; movs r0,r3; bx lr
        // 2: str r1,[r2], which stops the board: this ROM has no such routine.
        place(
            LOOKUP,
            &[
                0x8802, 0x2A00, 0xD005, 0x8843, 0x3004, 0x4291, 0xD1F8, 0x0018, 0x4770, 0x6011,
            ],
        );
        // ldr r0,=CALLS; ldr r0,[r0]; cmp r0,#0; bne 2f; 1: wfi; b 1b
        // 2: ldr r1,=VTOR; str r0,[r1]; ldr r1,[r0]; mov sp,r1; ldr r1,[r0,#4]; bx r1
        let boot = [
            0x4805, 0x6800, 0x2800, 0xD101, 0xBF30, 0xE7FD, 0x4903, 0x6008, 0x6801, 0x468D, 0x6841,
            0x4708,
        ];
        place(
            BOOT,
            &[&boot[..], &word(CALLS), &word(0xE000_ED08)].concat(),
        );
        for index in 0..ROUTINES.len() as u16 {
            // push {r4}; ldr r4,=arguments; stmia r4!,{r0-r3}; pop {r4}; bx lr
            let stub = [0xB410, 0x4C02, 0xC40F, 0xBC10, 0x4770, 0];
            place(
                STUBS + 16 * index,
                &[&stub[..], &word(CALLS + 16 * u32::from(index))].concat(),
            );
        }
        Self {
            halfwords,
            arguments: [0; 4],
            takes_commands: false,
        }
    }

    /// Reading [`CALLS`] gives the program's vector table, or 0 if the flash holds no program.
    pub fn read(&self, address: u32, world: &World) -> Result<u32, Refusal> {
        if address == CALLS {
            let sound = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2)
                .checksum(&world.flash[..252])
                .to_le_bytes()
                == world.flash[252..256];
            return Ok(if sound { 0x1000_0100 } else { 0 });
        }
        match self.halfwords.get(address as usize / 2..) {
            Some([low, high, ..]) => Ok(u32::from(*low) | u32::from(*high) << 16),
            _ => Err(Refusal::NotModelled),
        }
    }

    /// Takes one argument of a routine, and runs it after the fourth.
    pub fn call(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        self.arguments[offset as usize / 4 % 4] = value;
        let [start, second, third, _] = self.arguments;
        match ROUTINES
            .get(offset as usize / 16)
            .filter(|_| offset % 16 == 12)
            .copied()
        {
            Some(name @ (b"EX" | b"CX")) => self.takes_commands = name == b"EX",
            Some(b"RE" | b"RP") if !self.takes_commands => {
                return Err("the flash is still in execute-in-place mode".into());
            }
            Some(b"RE") if (start | second) % 4096 == 0 => erase(&mut world.flash, start, second)?,
            Some(b"RP") if (start | third) % 256 == 0 => {
                let data = world
                    .ram
                    .get(second.wrapping_sub(RAM_START) as usize..)
                    .and_then(|data| data.get(..third as usize));
                program(
                    &mut world.flash,
                    start,
                    data.ok_or("the data to program is not in RAM")?,
                )?;
            }
            Some(b"RE" | b"RP") => return Err("a flash range is not aligned".into()),
            _ => {}
        }
        Ok(())
    }
}
