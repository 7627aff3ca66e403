//! Output paths that are not plain files: open descriptors and links.

use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::{BINARY, Folder};

/// A folder with `run.json`, and the schedule that is exported from it.
fn folder_with_a_run() -> (Folder, String) {
    let folder = Folder::new();
    folder.ok("run --evaluations 300 --out run.json");
    folder.ok("export run.json --out schedule.csv");
    let schedule = folder.read("schedule.csv");
    (folder, schedule)
}

/// Runs a script in which `$0` is the binary.
fn shell(folder: &Folder, script: &str) {
    let mut command = Command::new("sh");
    command.args(["-c", script, BINARY]);
    command.current_dir(folder.root());
    let output = command.output().unwrap();
    assert!(output.status.success(), "{script}: {output:?}");
}

#[test]
fn a_log_behind_a_descriptor_is_added_to() {
    let (folder, schedule) = folder_with_a_run();
    symlink("/dev/stdout", folder.path("link")).unwrap();
    let mut outputs = vec![
        "/dev/stdout >>",
        "/dev/stderr 2>>",
        "/dev/fd/7 7>>",
        "link >>",
    ];
    if cfg!(target_os = "linux") {
        outputs.extend(["/proc/self/fd/1 >>", "/proc/self/fd/7 7>>"]);
    }
    for output in outputs {
        folder.write("log", "earlier\n");
        let script = format!("\"$0\" export run.json --as schedule --out {output} log");
        shell(&folder, &script);
        let log = folder.read("log");
        assert!(log.starts_with("earlier\n"), "{output}: {log}");
        assert!(log.contains(&schedule), "{output}: {log}");
    }
}

#[test]
fn what_is_printed_later_comes_after_the_contents() {
    let (folder, schedule) = folder_with_a_run();
    let export = "\"$0\" export run.json --as schedule --out /dev/stdout";
    let script = format!("(echo before && {export} && echo after) > log");
    shell(&folder, &script);
    assert_eq!(folder.read("log"), format!("before\n{schedule}after\n"));
}

#[test]
fn a_dangling_link_is_written_through_and_a_loop_is_refused() {
    let (folder, schedule) = folder_with_a_run();
    symlink("plan.csv", folder.path("latest.csv")).unwrap();
    folder.ok("export run.json --out latest.csv");
    assert!(folder.path("latest.csv").is_symlink());
    assert_eq!(folder.read("plan.csv"), schedule);

    symlink("loop.csv", folder.path("loop.csv")).unwrap();
    folder.refuses(
        "export run.json --out loop.csv",
        &["loop.csv", "loop of links"],
    );
}
