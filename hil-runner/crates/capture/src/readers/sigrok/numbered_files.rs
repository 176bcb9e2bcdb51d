//! Reading the files `name-1`, `name-2` and so on from a zip, which may be damaged.

use std::{
    fs::File,
    io::{self, BufReader, Read, Seek},
};

use zip::ZipArchive;

pub enum ZipDamage {
    /// The end of the zip is lost.
    NoIndex,
    /// One of the files is missing, or cannot be read.
    BadFile,
}

type Visitor<'a> = dyn FnMut(&mut dyn Read) -> io::Result<()> + 'a;

/// Visits the file called `stem`, or those that have a number after it, in their order.
pub fn visit_files(
    zip: &mut BufReader<File>,
    stem: &str,
    visit: &mut Visitor<'_>,
) -> Result<(), ZipDamage> {
    let Ok(mut archive) = ZipArchive::new(&mut *zip) else {
        return Err(visit_without_index(zip, stem, visit));
    };

    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let file = archive
            .by_index_raw(index)
            .map_err(|_| ZipDamage::BadFile)?;
        if let Some(number) = number_in(file.name_raw(), stem) {
            entries.push((number, index));
        }
    }
    entries.sort_unstable();

    let mut last_number = None;
    for (number, index) in entries {
        if last_number.is_some_and(|last| number - last != 1) {
            return Err(ZipDamage::BadFile);
        }
        last_number = Some(number);
        let mut file = archive.by_index(index).map_err(|_| ZipDamage::BadFile)?;
        visit(&mut file).map_err(|_| ZipDamage::BadFile)?;
    }
    Ok(())
}

/// The bare stem counts as number 0.
fn number_in(name: &[u8], stem: &str) -> Option<u64> {
    match str::from_utf8(name).ok()?.strip_prefix(stem)? {
        "" => Some(0),
        suffix => suffix.strip_prefix('-')?.parse().ok(),
    }
}

/// A truncated zip has lost its index, but its files can still be read in turn.
fn visit_without_index(
    zip: &mut BufReader<File>,
    stem: &str,
    visit: &mut Visitor<'_>,
) -> ZipDamage {
    let outcome = visit_in_turn(zip, stem, visit);
    let is_at_end = zip.read(&mut [0]).is_ok_and(|length| length == 0);
    if outcome.is_ok() || is_at_end {
        ZipDamage::NoIndex
    } else {
        ZipDamage::BadFile
    }
}

fn visit_in_turn(zip: &mut BufReader<File>, stem: &str, visit: &mut Visitor<'_>) -> io::Result<()> {
    zip.rewind()?;
    while let Some(mut file) = zip::read::read_zipfile_from_stream(zip)? {
        if number_in(file.name_raw(), stem).is_some() {
            visit(&mut file)?;
        }
    }
    Ok(())
}
