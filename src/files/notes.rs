//! What readers have to tell besides their result: what they assumed, and which files they read.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// What was assumed or left out, for the user to be told.
    pub remarks: Vec<String>,
    pub inputs: Inputs,
}

impl Notes {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push(&mut self, remark: String) {
        self.remarks.push(remark);
    }

    pub fn extend(&mut self, remarks: impl IntoIterator<Item = String>) {
        self.remarks.extend(remarks);
    }
}

/// Files that have been read, and so must not be written over.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
}

impl Inputs {
    pub fn add(&mut self, path: &Path) {
        self.paths.push(path.to_owned());
    }

    pub fn append(&mut self, others: Self) {
        self.paths.extend(others.paths);
    }

    /// Those that could not be read are among them.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(PathBuf::as_path)
    }

    /// Whether `path` leads to one of them, by any spelling or link.
    pub fn contains(&self, path: &Path) -> bool {
        self.paths
            .iter()
            .any(|input| is_same_regular_file(input, path))
    }
}

/// A terminal or a pipe loses nothing by being written to, and opening a pipe may never end.
fn is_same_regular_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
