//! The real dashboard in a pseudo-terminal.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{BINARY, Folder, list, read_json};

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

struct Session {
    folder: Folder,
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    line: filedescriptor::FileDescriptor,
    parser: vt100::Parser,
    received: usize,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols,
        pixel_width: 0,
        pixel_height: 0,
    }
}

impl Session {
    /// Runs a line of shell, in which `$TAMOSSA` is the binary.
    fn start(script: &str) -> Self {
        let (folder, pair) = (
            Folder::new(),
            native_pty_system().openpty(size(100, 30)).unwrap(),
        );
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.cwd(folder.path(""));
        for (name, value) in [
            ("TAMOSSA", BINARY),
            ("TERM", "xterm-256color"),
            ("NO_COLOR", ""),
            ("RUST_BACKTRACE", "0"),
        ] {
            command.env(name, value);
        }
        let line = filedescriptor::FileDescriptor::dup(&pair.master.as_raw_fd().unwrap()).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        Self {
            folder,
            child,
            master: pair.master,
            line,
            parser: vt100::Parser::new(30.try_into().unwrap(), 100.try_into().unwrap(), 0),
            received: 0,
        }
    }

    fn dashboard() -> Self {
        let mut session = Self::start("exec $TAMOSSA");
        session.expect("searching");
        session
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.line.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Takes in any output of the next moment, and says whether there was some.
    fn listen(&mut self, milliseconds: i64) -> bool {
        let wait = Timespec {
            tv_sec: 0,
            tv_nsec: milliseconds * 1_000_000,
        };
        if poll(&mut [PollFd::new(&self.line, PollFlags::IN)], Some(&wait)).unwrap_or(0) == 0 {
            return false;
        }
        let mut bytes = [0; 8192];
        let count = self.line.read(&mut bytes).unwrap_or(0);
        self.parser.process(&bytes[..count]);
        self.received += count;
        count > 0
    }

    fn until(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !holds(self) {
            assert!(
                start.elapsed() < PATIENCE,
                "never saw {what} in:\n{}",
                self.parser.screen().contents()
            );
            self.listen(10);
        }
        self
    }

    fn expect(&mut self, text: &str) -> &mut Self {
        self.until(text, |session| {
            session.parser.screen().contents().contains(text)
        })
    }

    fn signal(&self, signal: Signal) {
        kill_process(
            Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(),
            signal,
        )
        .unwrap();
    }

    fn is_restored(&self) -> bool {
        let (screen, modes) = (
            self.parser.screen(),
            rustix::termios::tcgetattr(&self.line).unwrap().local_modes,
        );
        let cooked =
            modes.contains(rustix::termios::LocalModes::ICANON | rustix::termios::LocalModes::ECHO);
        cooked
            && !screen.alternate_screen()
            && !screen.hide_cursor()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    /// Waits for the end, checks that the terminal is as it was found, and returns the exit status.
    fn finish(&mut self) -> u32 {
        self.until("the end", |session| {
            session.child.try_wait().unwrap().is_some()
        });
        while self.listen(10) {}
        assert!(self.is_restored());
        self.child.wait().unwrap().exit_code()
    }
}

#[test]
fn from_start_to_export() {
    let mut session = Session::dashboard();
    assert!(!session.is_restored());
    session
        .send(" ")
        .expect("paused")
        .send(".+f")
        .expect("done ");
    session
        .send("a")
        .expect("Aggressive regimen")
        .send("e")
        .expect("regimen-aggressive.json")
        .send("\r")
        .expect("Wrote");
    assert_eq!(session.send("q").finish(), 0);
    session
        .expect("Wrote regimen-aggressive.json")
        .expect("not clinical advice");

    // Pacing changed nothing: it is the headless run's regimen.
    let (exported, headless) = (
        read_json(&session.folder.path("regimen-aggressive.json")),
        session.folder.json("run"),
    );
    let strongest = list(&headless["front"]).last().unwrap();
    assert_eq!(
        (&exported["doses"], &exported["outcome"]),
        (&strongest["doses"], &strongest["outcome"])
    );
}

#[test]
fn the_terminal_is_restored_after_ctrl_c_and_signals() {
    assert_eq!(Session::dashboard().send("e\x03").finish(), 0);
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
    session
        .expect("searching")
        .send("\x1a")
        .expect("in the shell");
    assert!(session.is_restored());
    session.send("\n").expect("Marrow damage");
    assert!(!session.is_restored());
    assert_eq!(session.send("q").finish(), 0);
}

#[test]
fn closing_the_terminal_ends_the_process_even_without_a_signal() {
    // The shell leads the session and ignores the hang-up, so the dashboard is never sent one.
    let mut session = Session::start("trap '' HUP; $TAMOSSA; true");
    session.expect("searching").send(" ").expect("paused");
    let Session {
        mut child,
        master,
        line,
        folder: _folder,
        ..
    } = session;
    drop((master, line));
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        assert!(
            start.elapsed() < PATIENCE,
            "the dashboard outlived its terminal"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn resizing_is_survived_and_too_small_says_so() {
    let mut session = Session::dashboard();
    for (cols, rows) in [(0, 0), (1, 1), (300, 90), (59, 3), (61, 21), (50, 10)] {
        session.master.resize(size(cols, rows)).unwrap();
        session.listen(30);
    }
    session.expect("Too small: 50x10");
    session.master.resize(size(100, 30)).unwrap();
    assert_eq!(session.expect("Marrow damage").send("q").finish(), 0);
}

#[test]
fn an_idle_dashboard_writes_nothing_and_a_key_release_does_nothing() {
    let mut session = Session::dashboard();
    session.send("f").expect("done ");
    while session.listen(300) {}
    let before = session.received;
    // The release of `q`, in the keyboard protocol that reports releases.
    session.send("\x1b[113;1:3u").listen(500);
    assert_eq!(session.received, before);
    assert_eq!(
        session.send("m").expect("Mild regimen").send("q").finish(),
        0
    );
}

#[test]
fn a_click_selects_a_point_or_a_view() {
    let mut session = Session::dashboard();
    session
        .send("f")
        .expect("done ")
        .expect("Balanced regimen")
        .send("\x1b[<0;20;10M")
        .expect("Selected regimen");
    session.send("\x1b[<0;14;2M").expect("Resistant clones");
    assert_eq!(session.send("q").finish(), 0);
}

#[test]
fn a_saved_run_opens_as_it_was_left_and_replays() {
    let mut session = Session::start(
        "$TAMOSSA && echo in the shell && read line && exec $TAMOSSA open run.json --ascii",
    );
    session
        .expect("searching")
        .send("f")
        .expect("done ")
        .send("mpar15%\r")
        .expect("remain")
        .send("s\r")
        .expect("Wrote run.json");
    session
        .send("q")
        .expect("in the shell")
        .send("\n")
        .expect("nadir > 15%")
        .expect("Aggressive regimen")
        .send("c")
        .expect("pin A");
    assert!(session.parser.screen().contents().is_ascii());
    session
        .send("[")
        .expect("paused")
        .send("R")
        .expect("replaying");
    assert_eq!(session.send("q").finish(), 0);
}

#[test]
fn a_long_run_shows_a_bar_and_ctrl_c_keeps_the_front_so_far() {
    let mut session = Session::start("exec $TAMOSSA run --evaluations 100000000 --out run.json");
    assert_eq!(session.expect("searching").send("\x03").finish(), 1);
    let run = read_json(&session.folder.path("run.json"));
    assert!(run["interrupted"] == true && !list(&run["front"]).is_empty());
}

#[test]
fn ctrl_c_in_a_study_keeps_the_runs_that_finished() {
    let mut session = Session::start("exec $TAMOSSA compare --seeds 1000 --out study");
    assert_eq!(session.expect("comparing").send("\x03").finish(), 1);
    let study = read_json(&session.folder.path("study/compare.json"));
    let finished: usize = list(&study["algorithms"])
        .iter()
        .map(|entrant| list(&entrant["runs"]).len())
        .sum();
    assert!(study["interrupted"] == true && (1..9000).contains(&finished));
}

#[test]
fn ctrl_c_is_obeyed_within_an_iteration_on_a_large_cohort() {
    let scenario =
        "cohort = { size = 100000, safety = 0.9 }\noptimizer.population = 5000\nmarrow.floor = 0";
    let mut session = Session::start(&format!(
        "echo '{scenario}' > large.toml; exec $TAMOSSA run large.toml --out run.json"
    ));
    assert_eq!(session.expect("searching").send("\x03").finish(), 1);
    let run = read_json(&session.folder.path("run.json"));
    assert!(run["interrupted"] == true && list(&run["history"]).len() == 1);
}
