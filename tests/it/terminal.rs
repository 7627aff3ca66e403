//! The dashboard, and commands that show their progress, in a pseudo-terminal.

use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::session::{COLUMNS, ROWS, Session};
use crate::support::{Folder, list, strongest};

const ENTER: &str = "\r";
const CTRL_C: &str = "\x03";
const CTRL_Z: &str = "\x1a";

/// The release of `q`, in the keyboard protocol that reports releases.
const RELEASE_OF_Q: &str = "\x1b[113;1:3u";

/// What a terminal sends for a press of the left button. Columns and rows count from 1.
fn click(column: u16, row: u16) -> String {
    format!("\x1b[<0;{column};{row}M")
}

/// Runs the rest of the search at full speed.
fn finish_search(session: &mut Session) {
    session.send("f");
    session.expect("done ");
}

/// Presses Ctrl-C once a command shows `progress`, which must end it as a failure.
fn interrupt(session: &mut Session, progress: &str) {
    session.expect(progress);
    session.send(CTRL_C);
    assert_eq!(session.finish(), 1);
}

#[test]
fn from_start_to_export() {
    let mut session = Session::dashboard();
    assert!(!session.is_restored());
    session.send(" ");
    session.expect("paused");
    // One step, then faster.
    session.send(".+");
    finish_search(&mut session);

    session.send("a");
    session.expect("Aggressive regimen");
    session.send("e");
    session.expect("regimen-aggressive.json");
    session.send(ENTER);
    session.expect("Wrote");
    session.quit();
    session.expect("Wrote regimen-aggressive.json");
    session.expect("not clinical advice");

    // Pacing changed nothing: it is the headless run's regimen.
    let exported = session.folder.read_json("regimen-aggressive.json");
    let headless = session.folder.json("run");
    assert_eq!(exported["doses"], strongest(&headless)["doses"]);
    assert_eq!(exported["outcome"], strongest(&headless)["outcome"]);
}

#[test]
fn the_terminal_is_restored_after_ctrl_c_and_signals() {
    let mut session = Session::dashboard();
    // Ctrl-C must also get through a dialog.
    session.send("e");
    session.send(CTRL_C);
    assert_eq!(session.finish(), 0);

    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let mut session = Session::dashboard();
        session.signal(signal);
        assert_eq!(session.finish(), 1);
    }
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_on_either_thread_is_readable() {
    for thread in ["screen", "worker"] {
        let mut session = Session::start(&format!("TAMOSSA_PANIC={thread} exec $TAMOSSA"));
        assert_eq!(session.finish(), 1);
        session.expect(&format!("the {thread} thread was asked to panic"));
    }
}

#[test]
fn ctrl_z_and_fg_work() {
    let mut session = Session::start("set -m; $TAMOSSA; echo in the shell; read line; fg");
    session.expect("searching");
    session.send(CTRL_Z);
    session.expect("in the shell");
    assert!(session.is_restored());

    session.send("\n");
    session.expect("marrow damage");
    assert!(!session.is_restored());
    session.quit();
}

#[test]
fn a_stop_from_outside_gives_the_terminal_back() {
    let script = "set -m; sh -c 'echo $$ > pid; exec $TAMOSSA'; echo in the shell; read line; fg";
    let mut session = Session::start(script);
    session.expect("searching");
    let pid = Pid::from_raw(session.folder.read("pid").trim().parse().unwrap()).unwrap();
    kill_process(pid, Signal::TSTP).unwrap();
    session.expect("in the shell");
    assert!(session.is_restored());

    session.send("\n");
    session.expect("marrow damage");
    session.quit();
}

#[test]
fn without_a_shell_to_continue_it_ctrl_z_does_not_stop_it() {
    let mut session = Session::dashboard();
    session.send(CTRL_Z);
    session.expect("done ");
    session.quit();
}

#[test]
fn a_paste_is_no_keys_and_the_list_opens_the_example_patient() {
    let mut session = Session::dashboard();
    session.send("\x1b[200~quit\r\x1b[201~");
    session.expect("only into a prompt");
    session.send("l");
    session.expect("--data example");
    session.send(&"\x1b[B".repeat(9));
    session.send(ENTER);
    session.expect("Next dose");
    session.quit();
}

#[test]
fn closing_the_terminal_ends_the_process_even_without_a_signal() {
    // The shell leads the session and ignores the hang-up, so the dashboard is never sent one.
    let mut session = Session::start("trap '' HUP; $TAMOSSA; true");
    session.expect("searching");
    session.send(" ");
    session.expect("paused");
    session.close_terminal();
}

#[test]
fn resizing_is_survived_and_too_small_says_so() {
    let mut session = Session::dashboard();
    for (columns, rows) in [(0, 0), (1, 1), (300, 90), (59, 3), (61, 21), (50, 10)] {
        session.resize(columns, rows);
        session.listen(Duration::from_millis(30));
    }
    session.expect("Too small: 50x10");
    session.resize(COLUMNS, ROWS);
    session.expect("marrow damage");
    session.quit();
}

#[test]
fn an_idle_dashboard_writes_nothing_and_a_key_release_does_nothing() {
    let mut session = Session::dashboard();
    finish_search(&mut session);
    session.drain(Duration::from_millis(300));

    let before = session.bytes_received();
    session.send(RELEASE_OF_Q);
    session.listen(Duration::from_millis(500));
    assert_eq!(session.bytes_received(), before);

    session.send("m");
    session.expect("Mild regimen");
    session.quit();
}

#[test]
fn a_click_selects_a_point_or_a_view() {
    let in_the_plot = click(20, 10);
    let on_the_course_tab = click(14, 2);

    let mut session = Session::dashboard();
    finish_search(&mut session);
    session.expect("Balanced regimen");
    session.send(&in_the_plot);
    session.expect("Selected regimen");
    session.send(&on_the_course_tab);
    session.expect("Resistant clones");
    session.quit();
}

#[test]
fn a_saved_run_opens_as_it_was_left_and_replays() {
    let mut session = Session::start(
        "$TAMOSSA && echo in the shell && read line && exec $TAMOSSA open run.json --ascii",
    );
    session.expect("searching");
    finish_search(&mut session);
    // Pin the mild regimen, select the aggressive one, restrict the nadir, and save.
    session.send("mp");
    session.send("a");
    session.send("r15%");
    session.send(ENTER);
    session.expect("remain");
    session.send("s");
    session.send(ENTER);
    session.expect("Wrote run.json");
    session.send("q");
    session.expect("in the shell");

    session.send("\n");
    session.expect("nadir > 15%");
    session.expect("Aggressive regimen");
    session.send("c");
    session.expect("pin A");
    assert!(session.screen().is_ascii());

    session.send("[");
    session.expect("paused");
    session.send("R");
    session.expect("replaying");
    session.quit();
}

#[test]
fn a_long_run_shows_a_bar_and_ctrl_c_keeps_the_front_so_far() {
    let mut session = Session::start("exec $TAMOSSA run --evaluations 100000000 --out run.json");
    interrupt(&mut session, "searching");

    let run = session.folder.read_json("run.json");
    assert_eq!(run["interrupted"], true);
    assert!(!list(&run["front"]).is_empty());
}

#[test]
fn ctrl_c_in_a_study_keeps_the_runs_that_finished() {
    let mut session = Session::start("exec $TAMOSSA compare --seeds 1000 --out study");
    interrupt(&mut session, "comparing");

    let study = session.folder.read_json("study/compare.json");
    let algorithms = 9;
    let planned = algorithms * 1000;
    let mut finished = 0;
    for entrant in list(&study["algorithms"]) {
        finished += list(&entrant["runs"]).len();
    }
    assert_eq!(study["interrupted"], true);
    assert!((1..planned).contains(&finished), "{finished}");
}

#[test]
fn ctrl_c_is_obeyed_during_the_search_on_a_large_cohort() {
    let folder = Folder::new();
    folder.write(
        "large.toml",
        "cohort = { size = 100000, safety = 0.9 }\n\
         optimizer.population = 5000\n\
         marrow.floor = 0",
    );
    let mut session = Session::start_in(folder, "exec $TAMOSSA run large.toml --out run.json");
    interrupt(&mut session, "searching");

    let run = session.folder.read_json("run.json");
    assert_eq!(run["interrupted"], true);
    assert_eq!(run["refinement_evaluations"], 0);
}
