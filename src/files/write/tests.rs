//! What is replaced, what is added to, and that `check` foresees each refusal.

use std::fs;
use std::path::Path;

use super::{atomically, check, free_name};

fn assert_refused(path: &Path, words: &str) {
    let foreseen = check(path).unwrap_err().to_string();
    assert!(foreseen.contains(words), "{foreseen}");
    assert_eq!(atomically(path, "new").unwrap_err().to_string(), foreseen);
}

#[test]
fn a_write_replaces_the_file_and_leaves_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    atomically(&path, "old").unwrap();
    check(&path).unwrap();
    atomically(&path, "new").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    let stem = folder.path().join("a");
    assert_eq!(
        free_name(stem.to_str().unwrap(), "json"),
        folder.path().join("a-2.json")
    );
}

#[test]
fn a_path_that_cannot_work_names_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(&folder.path().join("no/a.json"), "folder does not exist");
    assert_refused(folder.path(), "is a folder");
    assert_refused(&folder.path().join("new/"), "is a folder");
    assert_refused(&folder.path().join("new/."), "is a folder");
    assert_refused(&folder.path().join("n".repeat(300)), "cannot write");
}

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::symlink;
    use std::path::PathBuf;

    use super::*;

    #[test]
    fn a_chain_of_relative_links_is_written_through_whether_or_not_it_dangles() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("runs")).unwrap();
        symlink("runs/latest", path("out")).unwrap();
        symlink("1.json", path("runs/latest")).unwrap();
        check(&path("out")).unwrap();
        assert!(!path("runs/1.json").exists());
        for contents in ["made", "replaced"] {
            atomically(&path("out"), contents).unwrap();
            assert_eq!(fs::read_to_string(path("runs/1.json")).unwrap(), contents);
            assert!(path("out").is_symlink() && path("runs/latest").is_symlink());
        }
    }

    #[test]
    fn a_link_that_leads_nowhere_is_refused_and_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        symlink("b", path("a")).unwrap();
        symlink("a", path("b")).unwrap();
        symlink("no/run.json", path("c")).unwrap();
        assert_refused(&path("a"), "loop of links");
        assert_refused(&path("c"), "no/run.json, and its folder does not exist");
        assert!(path("a").is_symlink() && path("c").is_symlink());
    }

    #[test]
    fn an_open_descriptor_is_added_to_unless_it_is_for_reading() {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        let name_of = |file: &File| PathBuf::from(format!("/dev/fd/{}", file.as_raw_fd()));
        fs::write(&log, "old ").unwrap();

        let appending = File::options().append(true).open(&log).unwrap();
        check(&name_of(&appending)).unwrap();
        atomically(&name_of(&appending), "new").unwrap();

        let reading = File::open(&log).unwrap();
        assert_refused(&name_of(&reading), "not open for writing");
        assert_refused(Path::new("/dev/fd/999999"), "not open for writing");
        assert_eq!(fs::read_to_string(&log).unwrap(), "old new");
    }
}
