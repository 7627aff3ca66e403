//! When an output cannot or must not be written, neither work nor an earlier file is lost.

use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use crate::support::{Folder, ONE_DOSE, assert_contains};

/// The message of a command that must be refused at once. Its work would take far longer.
fn prompt_refusal(folder: &Folder, arguments: &str) -> String {
    let mut command = folder.command(arguments);
    command.stdout(Stdio::null());
    command.stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(10);
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        output.status.code(),
        Some(2),
        "`{arguments}` was not refused before its work"
    );
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_output_path_is_checked_before_the_work() {
    let folder = Folder::new();
    let message = prompt_refusal(
        &folder,
        "run --evaluations 100000000 --out missing/run.json",
    );
    assert_contains(&message, "missing/run.json: its folder does not exist");

    folder.write("taken", "");
    folder.write("doses.csv", ONE_DOSE);
    for study in [
        "compare --evaluations 10000000",
        "robustness --evaluations 10000000",
        "reproduce --evaluations 10000000",
        "tune --seeds 100",
        "stress doses.csv --patients 100000",
    ] {
        let message = prompt_refusal(&folder, &format!("{study} --out taken"));
        assert!(
            message.contains("taken: that is a file"),
            "{study}: {message}"
        );
    }
}

#[test]
fn a_refused_output_leaves_the_input_as_it_was() {
    let folder = Folder::new();
    folder.ok("init frail --out mine.toml");
    folder.ok("run --evaluations 300 --out run.json");
    for (arguments, input, words) in [
        ("run mine.toml --out mine.toml", "mine.toml", "input"),
        ("run mine.toml --out ./mine.toml", "mine.toml", "input"),
        ("export run.json --out run.json", "run.json", "input"),
        ("report run.json --out run.json", "run.json", "input"),
        ("init --out mine.toml", "mine.toml", "--force"),
    ] {
        let before = folder.read(input);
        folder.refuses(arguments, &[input, words]);
        assert_eq!(folder.read(input), before, "{arguments}");
    }
}

#[test]
fn no_command_writes_over_any_file_that_it_reads() {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    let patients = "marrow_growth_rate\n0.09\n0.11";
    let scenario = "cohort.file = 'out/spread.csv'";
    folder.write("doses.csv", ONE_DOSE);
    folder.write("out/spread.csv", patients);
    folder.write("mine.toml", scenario);
    fs::hard_link(folder.path("mine.toml"), folder.path("twin.toml")).unwrap();
    for command in [
        "report doses.csv --scenario mine.toml --out mine.toml",
        "report doses.csv --scenario mine.toml --out out/../twin.toml",
        "report doses.csv --scenario mine.toml --out ./out/spread.csv",
        "run mine.toml --out out/spread.csv",
        "stress doses.csv --cohort out/spread.csv --out out",
        "stress doses.csv --scenario mine.toml --out out",
    ] {
        folder.refuses(command, &["is the input file"]);
        assert_eq!(folder.read("mine.toml"), scenario);
        assert_eq!(folder.read("out/spread.csv"), patients);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_runs_out_of_room_leaves_the_earlier_file_whole() {
    use std::process::Command;

    use crate::support::BINARY;

    let folder = Folder::new();
    folder.write("run.json", "earlier");
    // With the signal ignored the write fails, as on a full disk. Otherwise the signal kills the
    // process within the write, and there is no exit status.
    for (trap, status) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let script = format!(
            "{trap} ulimit -f 8; ulimit -c 0; exec {BINARY} run --evaluations 600 --out run.json"
        );
        let mut command = Command::new("sh");
        command.args(["-c", &script]);
        command.current_dir(folder.root());
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(folder.read("run.json"), "earlier");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    let mut command = folder.command("run --evaluations 600 --json");
    command.stdout(writer);
    command.stderr(Stdio::piped());
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
}
