//! The scenarios that there are to open: those in a folder, and the built-in ones.

use std::fs;
use std::path::{Path, PathBuf};

use super::read::MAX_MEGABYTES;
use super::{builtin, format1, format2};
use crate::files::{Notes, printable, text};
use crate::format;

/// No more of a folder's files are read.
const MAX_FILES: usize = 200;

pub struct Listed {
    /// A file, or the name of a built-in scenario.
    pub path: PathBuf,
    /// What it calls itself.
    pub title: String,
}

pub fn built_in() -> Vec<Listed> {
    let listed = |name: &str| {
        Some(Listed {
            path: name.into(),
            title: title(builtin::text(name)?)?,
        })
    };
    builtin::names().into_iter().filter_map(listed).collect()
}

/// In the order of their names. A folder that cannot be read has none.
pub fn in_folder(folder: &Path) -> Vec<Listed> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    });
    // Reading a pipe would wait for ever.
    paths.retain(|path| path.is_file());
    paths.sort();
    paths.truncate(MAX_FILES);
    let listed = |path: PathBuf| {
        let text = text::read(&path, MAX_MEGABYTES, &mut Notes::new()).ok()?;
        Some(Listed {
            title: title(&text)?,
            path: path.strip_prefix(".").unwrap_or(&path).to_owned(),
        })
    };
    paths.into_iter().filter_map(listed).collect()
}

/// None for another program's file. One with a mistake is listed, so that opening it shows that.
fn title(text: &str) -> Option<String> {
    let Ok(tree) = format::parse(text) else {
        return Some("has a mistake".to_owned());
    };
    let mut keys = format1::keys::SCENARIO
        .iter()
        .chain(format2::keys::SCENARIO);
    let is_scenario = keys.any(|key| tree.get(key.name).is_some());
    is_scenario.then(|| printable(tree["name"].as_str().unwrap_or_default()))
}
