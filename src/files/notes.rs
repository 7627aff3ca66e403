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
pub struct Inputs(Vec<PathBuf>);

impl Inputs {
    pub fn add(&mut self, path: &Path) {
        self.0.push(path.to_owned());
    }

    pub fn append(&mut self, mut others: Self) {
        self.0.append(&mut others.0);
    }

    /// Whether `path` leads to one of them, by any spelling or link.
    pub fn contains(&self, path: &Path) -> bool {
        // A terminal or a pipe loses nothing by being written to, and opening a pipe may never end.
        let is_same = |input: &PathBuf| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        path.is_file() && self.0.iter().any(is_same)
    }
}
