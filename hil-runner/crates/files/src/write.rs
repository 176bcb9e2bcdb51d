//! Writing files, so that none is ever seen half-written.

use std::{
    fs::{self, Permissions},
    io::{self, ErrorKind, Write},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use hd44780_model::Picture;
use hil_console::Problem;

/// The mode of an ordinary new file, before the umask. A temporary file would be private.
const ORDINARY_MODE: u32 = 0o666;

/// The error for a file or folder that cannot be written.
pub fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let message = format!("{}: cannot be written: {error}", path.display());
    let is_out_of_space = matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
    );
    if is_out_of_space {
        Problem::rig(message, "free some space on that disk, or choose another")
    } else {
        Problem::input(message, "choose another place, or mend its permissions")
    }
}

/// Makes a folder and its parents.
pub fn make_folder(path: &Path) -> Result<(), Problem> {
    fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

/// Replaces a file in one step. A device, pipe or link is simply written to.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Problem> {
    let is_special = fs::symlink_metadata(path).is_ok_and(|metadata| !metadata.is_file());
    let written = if is_special {
        fs::write(path, contents)
    } else {
        replace(path, contents.as_ref())
    };
    written.map_err(|error| unwritable(path, &error))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .permissions(Permissions::from_mode(ORDINARY_MODE))
        .tempfile_in(folder)?;
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_data()?;
    file.persist(path)?;
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Refuses a path that is taken. It is for a file that a person will edit.
pub fn check_unused(path: &Path) -> Result<(), Problem> {
    if path.exists() {
        let cure = "move it away, or choose another name";
        return Err(Problem::in_file(path, "already exists", cure));
    }
    Ok(())
}

/// Saves a picture as SVG or PNG, by the file's ending.
pub fn write_picture(path: &Path, picture: &Picture) -> Result<(), Problem> {
    let ending = path.extension().unwrap_or_default();
    if ending.eq_ignore_ascii_case("svg") {
        write(path, picture.svg(&[]))
    } else if ending.eq_ignore_ascii_case("png") {
        write(path, picture.png())
    } else {
        Err(Problem::in_file(
            path,
            "is not a picture's name",
            "end it with .svg or .png",
        ))
    }
}

/// `stem.ending` in a folder, or `stem-2.ending` and so on if that is taken.
pub fn unused_name(folder: &Path, stem: &str, ending: &str) -> PathBuf {
    let mut path = folder.join(format!("{stem}.{ending}"));
    let mut number = 1_u64;
    while path.exists() {
        number += 1;
        path = folder.join(format!("{stem}-{number}.{ending}"));
    }
    path
}
