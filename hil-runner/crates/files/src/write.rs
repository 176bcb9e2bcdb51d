//! Writing files, so that none is ever seen half-written.

use std::{fs, io, io::Write, os::unix::fs::PermissionsExt, path::Path};

use hd44780_model::Picture;

use hil_console::Problem;

/// The error for a file or folder that cannot be written.
pub fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let message = format!("{}: cannot be written: {error}", path.display());
    match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            Problem::rig(message, "free some space on that disk, or choose another")
        }
        _ => Problem::input(message, "choose another place, or mend its permissions"),
    }
}

/// Makes a folder and its parents.
pub fn make_folder(path: &Path) -> Result<(), Problem> {
    fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

/// Replaces a file in one step. A device or pipe is simply written to.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Problem> {
    let replace = || {
        if fs::symlink_metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(path, &contents);
        }
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .permissions(fs::Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        file.as_file_mut().write_all(contents.as_ref())?;
        file.as_file().sync_data()?;
        file.persist(path).map(drop).map_err(|failed| failed.error)
    };
    replace().map_err(|error| unwritable(path, &error))
}

/// Writes a file that a person will edit, unless it is already there.
pub fn write_new(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Problem> {
    if path.exists() {
        return Err(Problem::in_file(
            path,
            "already exists",
            "move it away, or choose another name",
        ));
    }
    write(path, contents)
}

/// Saves a picture as SVG or PNG, by the file's ending.
pub fn write_picture(path: &Path, picture: &Picture) -> Result<(), Problem> {
    match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "svg" => write(path, picture.svg(&[])),
        Some(ending) if ending == "png" => write(path, picture.png()),
        _ => Err(Problem::in_file(
            path,
            "is not a picture's name",
            "end it with .svg or .png",
        )),
    }
}

/// `stem.ending` in a folder, or `stem-2.ending` and so on if that is taken.
pub fn unused_name(folder: &Path, stem: &str, ending: &str) -> std::path::PathBuf {
    let numbered = (2..u32::MAX).map(|number| folder.join(format!("{stem}-{number}.{ending}")));
    [folder.join(format!("{stem}.{ending}"))]
        .into_iter()
        .chain(numbered)
        .find(|path| !path.exists())
        .unwrap_or_default()
}
