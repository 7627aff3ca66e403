//! Where a control stream's final estimates are: in the `.ext` file of its run, or in its listing.

use std::path::{Path, PathBuf};

use crate::files::{InputError, Notes, text};
use crate::model::equations::language::nonmem::{self, Estimates};

/// In place of a file's name, it asks for the control stream's own values.
pub const INITIAL: &str = "initial";
const MAX_MEGABYTES: u64 = 64;
/// Of a run's results, the most exact first.
const EXTENSIONS: [&str; 5] = ["ext", "lst", "res", "out", "nmlst"];

/// Those of the file that the user has named, by a path from `folder`.
pub fn named(
    name: &str,
    folder: &Path,
    notes: &mut Notes,
) -> Result<Option<Estimates>, InputError> {
    if name.trim().eq_ignore_ascii_case(INITIAL) {
        return Ok(None);
    }
    let file = folder.join(name);
    let problem = format!(
        "has no final estimates; name the .ext file or the listing of a finished run, or `{INITIAL}`"
    );
    read(&file, notes)?
        .map(Some)
        .ok_or_else(|| InputError::new(problem).in_file(&file))
}

/// Those that NONMEM has left beside the control stream `model`, which holds `text`.
pub fn beside(
    model: &Path,
    text: &str,
    notes: &mut Notes,
) -> Result<Option<Estimates>, InputError> {
    let stated = nonmem::results_file(text).map(|name| model.with_file_name(name));
    // Other runs may have written to a file of that name since.
    let mut candidates: Vec<PathBuf> = spellings(model, EXTENSIONS[0])
        .into_iter()
        .chain(stated)
        .collect();
    candidates.extend(
        EXTENSIONS[1..]
            .iter()
            .flat_map(|extension| spellings(model, extension)),
    );
    for file in candidates
        .iter()
        .filter(|file| file.metadata().is_ok_and(|it| it.is_file() && it.len() > 0))
    {
        match read(file, notes)? {
            Some(estimates) => return Ok(Some(estimates)),
            None => notes.push(format!("{} has no final estimates", file.display())),
        }
    }
    Ok(None)
}

fn spellings(model: &Path, extension: &str) -> [PathBuf; 2] {
    [
        model.with_extension(extension),
        model.with_extension(extension.to_uppercase()),
    ]
}

fn read(file: &Path, notes: &mut Notes) -> Result<Option<Estimates>, InputError> {
    let bytes = text::read_bytes(file, MAX_MEGABYTES, notes)?;
    // Fortran pads a listing with zeros at times, and only its numbers matter.
    let text = text::decode(&bytes, &mut Notes::new())
        .unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    Estimates::read(&text, &name).map_err(|error| error.in_file(file))
}
