//! From a file's bytes to text, in the encodings that editors and spreadsheets save.

mod encoding;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::workbook::is_workbook;
use super::{InputError, Notes};

/// Reads a text file of at most `megabytes`.
pub fn read(path: &Path, megabytes: u64, notes: &mut Notes) -> Result<String, InputError> {
    let bytes = read_bytes(path, megabytes, notes)?;
    decode(&bytes, notes).map_err(|error| error.in_file(path))
}

/// The same for a file that may be no text.
pub fn read_bytes(path: &Path, megabytes: u64, notes: &mut Notes) -> Result<Vec<u8>, InputError> {
    notes.inputs.add(path);
    let limit = megabytes << 20;
    let unreadable =
        |cause: std::io::Error| InputError::new(format!("cannot be read: {cause}; check the path"));
    let too_large = || {
        InputError::new(format!(
            "is larger than the limit of {megabytes} MB for this kind of file"
        ))
    };
    let read = || {
        let file = File::open(path).map_err(unreadable)?;
        if file.metadata().map_err(unreadable)?.len() > limit {
            return Err(too_large());
        }
        // A pipe or a device has no length to ask for.
        let mut bytes = Vec::new();
        file.take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() as u64 > limit {
            Err(too_large())
        } else {
            Ok(bytes)
        }
    };
    read().map_err(|error| error.in_file(path))
}

/// Decodes the bytes, and makes every line end a line feed.
pub fn decode(bytes: &[u8], notes: &mut Notes) -> Result<String, InputError> {
    if is_workbook(bytes) {
        let problem = "is a workbook or an archive, not text; save it as CSV, TOML or JSON";
        return Err(InputError::new(problem));
    }
    let encoding = encoding::of(bytes);
    let is_unicode = [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
    let name = if encoding == WINDOWS_1252 {
        "Windows-1252"
    } else {
        encoding.name()
    };
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\0') || (is_damaged && is_unicode) {
        let problem = "is not text, or is cut short within a character; save it as UTF-8";
        return Err(InputError::new(problem));
    }
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged {
        let line = text
            .lines()
            .position(|line| line.contains(char::REPLACEMENT_CHARACTER));
        let problem = format!("looks like {name} text with a broken character; save it as UTF-8");
        return Err(InputError::new(problem).on_line(line.map(|index| index + 1)));
    }
    if text.trim().is_empty() {
        return Err(InputError::new("is empty"));
    }
    if !is_unicode {
        let advice = "if a name looks wrong, save it as UTF-8";
        notes.push(format!(
            "the file is not UTF-8, so it is read as {name}; {advice}"
        ));
    }
    Ok(text)
}
