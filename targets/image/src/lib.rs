//! Finding and reading firmware images.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

use std::{
    env,
    io::Read,
    path::{Path, PathBuf},
};

use hil_boards::Board;
use object::{
    LittleEndian, Object, ObjectSection,
    elf::{EM_ARM, PT_LOAD},
    read::elf::{ElfFile32, FileHeader, ProgramHeader},
};

use hil_console::Problem;

const MAX_IMAGE_BYTES: u64 = 256 << 20;

/// The folders that images are looked for in, in order.
fn folders() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os("HIL_FIRMWARE_DIR") {
        return vec![folder.into()];
    }
    let beside_build = env::current_exe()
        .ok()
        .and_then(|exe| Some(exe.parent()?.parent()?.join("firmware")));
    let data = env::var_os("XDG_DATA_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".local/share")));
    [
        beside_build,
        Some("target/firmware".into()),
        data.map(|data| data.join("hil-runner/firmware")),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The test firmware for a board.
pub fn find(board: &Board) -> Result<PathBuf, Problem> {
    let paths: Vec<_> = folders()
        .into_iter()
        .map(|folder| folder.join(board.name).with_extension("elf"))
        .collect();
    paths.iter().find_map(|path| path.canonicalize().ok()).ok_or_else(|| {
        let tried: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        Problem::rig(
            format!("there is no firmware image for {} at {}", board.name, tried.join(" or ")),
            "run `cargo make firmware` in a checkout, and copy target/firmware/*.elf to one of those places",
        )
    })
}

/// An ELF file that suits a board's chip.
#[derive(Debug)]
pub struct Image {
    /// Where it is.
    pub path: PathBuf,
    /// What goes into flash, by address.
    pub segments: Vec<(u32, Vec<u8>)>,
    /// The linker's hash, if this is the test firmware.
    pub build: Option<[u8; 8]>,
}

impl Image {
    /// Reads an image, and refuses one that is for another chip.
    pub fn read(path: &Path, board: &Board) -> Result<Self, Problem> {
        let mut bytes = Vec::new();
        hil_files::open(path)?
            .take(MAX_IMAGE_BYTES)
            .read_to_end(&mut bytes)
            .map_err(|error| hil_files::unreadable(path, &error))?;
        let wrong = |why: String| {
            Problem::in_file(
                path,
                why,
                format!("give an ELF file that was built for {}", board.name),
            )
        };
        let elf = ElfFile32::<LittleEndian>::parse(&*bytes)
            .ok()
            .filter(|elf| elf.elf_header().e_machine(LittleEndian) == EM_ARM);
        let elf = elf.ok_or_else(|| wrong("is not an ELF file for a 32-bit Arm chip".into()))?;
        let name = elf
            .section_by_name(hil_boards::NAME_SECTION)
            .and_then(|section| section.data().ok());
        if let Some(other) = name.filter(|name| *name != board.name.as_bytes()) {
            return Err(wrong(format!(
                "is firmware for {}, not {}",
                String::from_utf8_lossy(other),
                board.name
            )));
        }
        let mut segments = Vec::new();
        for header in elf
            .elf_program_headers()
            .iter()
            .filter(|header| header.p_type(LittleEndian) == PT_LOAD)
        {
            let data = header
                .data(LittleEndian, &*bytes)
                .map_err(|()| wrong("is cut short".into()))?;
            let start = header.p_paddr(LittleEndian);
            if data.is_empty() {
                continue;
            } else if start < board.flash.start
                || u64::from(start) + data.len() as u64 > board.flash.end.into()
            {
                return Err(wrong(format!(
                    "loads at {start:#010x}, outside the flash of {}, so it is for another chip",
                    board.name
                )));
            }
            segments.push((start, data.to_vec()));
        }
        if segments.is_empty() {
            return Err(wrong("has nothing to put in flash".into()));
        }
        let build = name
            .and(elf.build_id().ok().flatten())
            .and_then(|id| id.first_chunk().copied());
        Ok(Self {
            path: path.into(),
            segments,
            build,
        })
    }
}
