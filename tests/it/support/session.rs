//! The real binary in a pseudo-terminal: keys go in, and an emulator shows what a user would see.

use std::io::{Read, Write};
use std::thread;
use std::time::{Duration, Instant};

use filedescriptor::FileDescriptor;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, tcgetattr};

use super::folder::{BINARY, Folder};

/// The size of the terminal at the start.
pub const COLUMNS: u16 = 100;
pub const ROWS: u16 = 30;

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// The time between two looks at something that is awaited.
const MOMENT: Duration = Duration::from_millis(10);

pub struct Session {
    /// The working directory of the process.
    pub folder: Folder,
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    /// A copy of the master's descriptor, which can be polled so that no read blocks.
    descriptor: FileDescriptor,
    emulator: vt100::Parser,
    bytes_received: usize,
}

impl Session {
    /// Runs a line of shell, in which `$TAMOSSA` is the binary, in an empty folder.
    pub fn start(script: &str) -> Self {
        Self::start_in(Folder::new(), script)
    }

    /// As [`Self::start`], in a folder that the test has filled.
    pub fn start_in(folder: Folder, script: &str) -> Self {
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.cwd(folder.root());
        command.env("TAMOSSA", BINARY);
        command.env("TERM", "xterm-256color");
        command.env("NO_COLOR", "");
        command.env("RUST_BACKTRACE", "0");

        let pair = native_pty_system().openpty(size(COLUMNS, ROWS)).unwrap();
        let descriptor = FileDescriptor::dup(&pair.master.as_raw_fd().unwrap()).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let rows = ROWS.try_into().unwrap();
        let columns = COLUMNS.try_into().unwrap();
        let scrollback = 0;
        Self {
            folder,
            child,
            master: pair.master,
            descriptor,
            emulator: vt100::Parser::new(rows, columns, scrollback),
            bytes_received: 0,
        }
    }

    /// The dashboard on the default scenario, once its search is under way.
    pub fn dashboard() -> Self {
        let mut session = Self::start("exec $TAMOSSA");
        session.expect("searching");
        session
    }

    pub fn send(&mut self, keys: &str) {
        self.descriptor.write_all(keys.as_bytes()).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        let id = self.child.process_id().unwrap();
        let process = Pid::from_raw(id as i32).unwrap();
        kill_process(process, signal).unwrap();
    }

    pub fn resize(&self, columns: u16, rows: u16) {
        self.master.resize(size(columns, rows)).unwrap();
    }

    /// The text on the screen.
    pub fn screen(&self) -> String {
        self.emulator.screen().contents()
    }

    pub fn bytes_received(&self) -> usize {
        self.bytes_received
    }

    /// Takes in the next output, if it comes within `wait`, and says whether there was any.
    pub fn listen(&mut self, wait: Duration) -> bool {
        let timeout = Timespec::try_from(wait).unwrap();
        let mut watched = [PollFd::new(&self.descriptor, PollFlags::IN)];
        let ready = poll(&mut watched, Some(&timeout)).unwrap_or(0);
        if ready == 0 {
            return false;
        }
        let mut bytes = [0; 8192];
        // Once the process has ended, Linux fails the read instead of returning nothing.
        let count = self.descriptor.read(&mut bytes).unwrap_or(0);
        self.emulator.process(&bytes[..count]);
        self.bytes_received += count;
        count > 0
    }

    /// Takes in output until none has come for the time `silence`.
    pub fn drain(&mut self, silence: Duration) {
        while self.listen(silence) {}
    }

    /// Waits until the screen shows `text`.
    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.expect_any(&[text]);
    }

    /// Waits until the screen shows one of `texts`.
    #[track_caller]
    pub fn expect_any(&mut self, texts: &[&str]) {
        let start = Instant::now();
        while !texts.iter().any(|text| self.screen().contains(text)) {
            self.keep_waiting(start, &texts.join(" or "));
        }
    }

    /// Listens for a moment, or fails the test if it has waited too long since `start`.
    #[track_caller]
    fn keep_waiting(&mut self, start: Instant, awaited: &str) {
        assert!(
            start.elapsed() < PATIENCE,
            "never saw {awaited} in:\n{}",
            self.screen()
        );
        self.listen(MOMENT);
    }

    /// Whether the terminal is as a shell needs it.
    pub fn is_restored(&self) -> bool {
        let modes = tcgetattr(&self.descriptor).unwrap().local_modes;
        let screen = self.emulator.screen();
        modes.contains(LocalModes::ICANON | LocalModes::ECHO)
            && !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    /// Waits for the end, checks that the terminal is restored, and returns the exit status.
    #[track_caller]
    pub fn finish(&mut self) -> u32 {
        let start = Instant::now();
        while self.child.try_wait().unwrap().is_none() {
            self.keep_waiting(start, "the end");
        }
        self.drain(MOMENT);
        assert!(self.is_restored());
        self.child.wait().unwrap().exit_code()
    }

    /// Leaves the dashboard with `q`, which must end it well.
    #[track_caller]
    pub fn quit(&mut self) {
        self.send("q");
        assert_eq!(self.finish(), 0);
    }

    /// Closes the terminal, as closing its window does, and waits for the process to end.
    pub fn close_terminal(mut self) {
        drop(self.master);
        drop(self.descriptor);
        let start = Instant::now();
        while self.child.try_wait().unwrap().is_none() {
            assert!(
                start.elapsed() < PATIENCE,
                "the process outlived its terminal"
            );
            thread::sleep(MOMENT);
        }
    }
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols: columns,
        pixel_width: 0,
        pixel_height: 0,
    }
}
