//! A scratch folder in which to run the binary.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_tamossa");

/// The exit status for bad input.
const REFUSED: i32 = 2;

/// Removed, with all that it holds, when it is dropped.
pub struct Folder {
    root: TempDir,
}

/// How a command ended, and what it printed.
pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        Self { root }
    }

    /// A folder that starts with a copy of each file in `source`.
    pub fn copy_of(source: &Path) -> Self {
        let folder = Self::new();
        for entry in fs::read_dir(source).unwrap() {
            let entry = entry.unwrap();
            let contents = fs::read(entry.path()).unwrap();
            folder.write(entry.file_name().to_str().unwrap(), contents);
        }
        folder
    }

    pub fn root(&self) -> &Path {
        self.root.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The binary with `arguments`, which are split at white space, ready to start in this folder.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace());
        command.current_dir(self.root());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        Output {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status, 0, "tamossa {arguments}: {}", output.err);
        output.out
    }

    /// What a command that must succeed prints with `--json`.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let printed = self.ok(&format!("{arguments} --json"));
        serde_json::from_str(&printed).unwrap()
    }

    /// Checks that a command is refused as bad input, in a message with each of `parts`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let Output { status, out, err } = self.run(arguments);
        assert_eq!(status, REFUSED, "{parts:?}: {err}");
        assert_eq!(out, "", "{parts:?}: {err}");
        for part in parts {
            assert!(err.contains(part), "`{part}` is not in: {err}");
        }
    }
}
