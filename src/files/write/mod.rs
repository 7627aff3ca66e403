//! Writing a file so that it is either the old one or the new one, never a part.

mod destination;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::Error;
use super::workbook::is_workbook;
use destination::{Destination, folder_of};

/// Replaces `path` with `contents` in one step. Through a link, it is the linked file that is
/// replaced or made. A device, a pipe or an open descriptor such as `/dev/stdout` is added to.
pub fn atomically(path: &Path, contents: &str) -> Result<(), Error> {
    write(path, contents).map_err(|cause| Error::Write {
        path: path.to_owned(),
        cause,
    })
}

/// Fails now if [`atomically`] is bound to fail later, so that long work is not done in vain.
pub fn check(path: &Path) -> Result<(), Error> {
    rehearse(path).map_err(|cause| Error::Write {
        path: path.to_owned(),
        cause,
    })
}

/// Makes a folder and any that lead to it.
pub fn folder(path: &Path) -> Result<(), Error> {
    if path.is_file() {
        let cause = io::Error::other("that is a file; name a folder");
        return Err(Error::Write {
            path: path.to_owned(),
            cause,
        });
    }
    fs::create_dir_all(path).map_err(|cause| Error::Write {
        path: path.to_owned(),
        cause,
    })
}

/// `stem.extension`, or `stem-2.extension` and so on if that is taken.
pub fn free_name(stem: &str, extension: &str) -> PathBuf {
    let mut name = PathBuf::from(format!("{stem}.{extension}"));
    let mut number = 1;
    while name.symlink_metadata().is_ok() {
        number += 1;
        name = PathBuf::from(format!("{stem}-{number}.{extension}"));
    }
    name
}

fn write(path: &Path, contents: &str) -> io::Result<()> {
    match Destination::of(path)? {
        Destination::StandardOutput => send(io::stdout(), contents),
        Destination::StandardError => send(io::stderr(), contents),
        Destination::Stream => send(File::options().append(true).open(path)?, contents),
        Destination::File(file) => replace(&file, contents),
    }
}

fn rehearse(path: &Path) -> io::Result<()> {
    // A stream is not opened: to open and close a pipe would end its reader's input.
    if let Destination::File(file) = Destination::of(path)? {
        draft_beside(&file)?;
    }
    Ok(())
}

fn send(mut stream: impl Write, contents: &str) -> io::Result<()> {
    stream.write_all(contents.as_bytes())?;
    stream.flush()
}

fn replace(file: &Path, contents: &str) -> io::Result<()> {
    let mut draft = draft_beside(file)?;
    draft.as_file_mut().write_all(contents.as_bytes())?;
    if let Ok(old) = fs::metadata(file) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    // The new name outlasts a power cut only once its folder is on disk. Windows and some file
    // systems cannot sync a folder, and the file is in place by now, so a failure is no error.
    if let Ok(folder) = File::open(folder_of(file)) {
        let _ = folder.sync_all();
    }
    Ok(())
}

/// Only text is ever written, which would take the place of a workbook's other sheets and formulas.
fn spare_workbook(file: &Path) -> io::Result<()> {
    let mut start = [0; 4];
    let is_read = File::open(file)
        .and_then(|mut old| old.read_exact(&mut start))
        .is_ok();
    if is_read && is_workbook(&start) {
        return Err(io::Error::other(
            "that is a workbook, which would be lost; choose another name",
        ));
    }
    Ok(())
}

fn draft_beside(file: &Path) -> io::Result<NamedTempFile> {
    spare_workbook(file)?;
    // Opened here rather than by the builder, whose files only their owner may read.
    let create = |draft: &Path| File::create_new(draft);
    tempfile::Builder::new()
        .prefix(".tamossa-")
        .make_in(folder_of(file), create)
}
