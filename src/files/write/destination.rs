//! Where an output path leads once its links are followed, and whether that can be written.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf, is_separator};

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub enum Destination {
    /// Written through our own handle. Opened anew it would have a position of its own, and what
    /// is printed later would land on top of the contents.
    StandardOutput,
    /// Likewise.
    StandardError,
    /// A device, a pipe or another open descriptor. Replacing it would destroy it.
    Stream,
    /// A file that may not exist yet. The path is not a link.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        // One link at a time, since `canonicalize` fails on a dangling link, and passes through
        // `/dev/stdout` to the log behind it without telling.
        let mut end = path.to_owned();
        for _ in 0..=MAX_LINKS {
            if is_descriptor(&end) {
                return Self::of_descriptor(&end);
            }
            let Ok(target) = fs::read_link(&end) else {
                return Self::of_file(path, end);
            };
            end = folder_of(&end).join(target);
        }
        Err(io::Error::other(
            "it is a loop of links; remove the link or choose another name",
        ))
    }

    fn of_descriptor(path: &Path) -> io::Result<Self> {
        // A descriptor's entry has the permissions with which it was opened.
        let entry = fs::symlink_metadata(path);
        if !entry.is_ok_and(|entry| !entry.permissions().readonly()) {
            let problem = "that descriptor is not open for writing; redirect it or name a file";
            return Err(io::Error::other(problem));
        }
        if is_own_descriptor(path, "1") {
            return Ok(Self::StandardOutput);
        }
        if is_own_descriptor(path, "2") {
            return Ok(Self::StandardError);
        }
        check_stream(path)?;
        Ok(Self::Stream)
    }

    /// `end` is where the links of `path` lead.
    fn of_file(path: &Path, end: PathBuf) -> io::Result<Self> {
        if names_a_folder(&end) {
            return Err(io::Error::other("that is a folder; add a file name"));
        }
        // Asked of `path`, so that a link which the system refuses to follow is refused here too.
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => {
                check_stream(path)?;
                Ok(Self::Stream)
            }
            Ok(found) if found.permissions().readonly() => Err(io::Error::other(
                "the file is read-only; choose another name",
            )),
            Ok(_) => Ok(Self::File(end)),
            Err(error) if is_absence(&error) => Self::of_new_file(path, end),
            Err(error) => Err(error),
        }
    }

    fn of_new_file(path: &Path, end: PathBuf) -> io::Result<Self> {
        if folder_of(&end).is_dir() {
            return Ok(Self::File(end));
        }
        let mut problem = "its folder does not exist; create it or choose another".to_owned();
        if end != path {
            let target = crate::files::printable(&end.to_string_lossy());
            problem = format!("it is a link to {target}, and {problem}");
        }
        Err(io::Error::other(problem))
    }
}

/// The folder that holds `path`, which for a bare name is the current one.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

fn names_a_folder(path: &Path) -> bool {
    // `Path::file_name` would overlook a final `/` or `/.`.
    let text = path.to_string_lossy();
    let last_part = text.rsplit(is_separator).next().unwrap_or_default();
    matches!(last_part, "" | "." | "..") || path.is_dir()
}

/// Whether `path` stands for a file that some process has open, as `/dev/fd/3` does.
fn is_descriptor(path: &Path) -> bool {
    let Ok(folder) = fs::canonicalize(folder_of(path)) else {
        return false;
    };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

fn is_own_descriptor(path: &Path, number: &str) -> bool {
    let Ok(folder) = fs::canonicalize(folder_of(path)) else {
        return false;
    };
    let is_that_folder = |path| fs::canonicalize(path).is_ok_and(|canonical| canonical == folder);
    let own_folders = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    path.ends_with(number) && own_folders.into_iter().any(is_that_folder)
}

#[cfg(unix)]
fn check_stream(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::FileTypeExt;

    if fs::metadata(path)?.file_type().is_socket() {
        return Err(io::Error::other("that is a socket; name a file or a pipe"));
    }
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(not(unix))]
fn check_stream(path: &Path) -> io::Result<()> {
    fs::metadata(path).map(drop)
}
