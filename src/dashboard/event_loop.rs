//! The loop that waits for input and for the worker, and draws only when something has changed.

use std::io;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;
use tokio::runtime;
use tokio::sync::mpsc::Receiver;
use tokio::time::{Instant, sleep_until};

use super::commands::Command;
use super::draw::draw;
use super::input::{self, Input};
use super::reload::watch::{Reading, Watch};
use super::run::feed::{FRAME_TIME, Feed};
use super::run::worker::{self, Update};
use super::state::{Request, State};
use super::terminal::Terminal;
use super::theme::Look;
use super::widgets::Target;

/// How the dashboard ended.
pub struct Ending {
    /// What to print; empty if there is no terminal left to print on.
    pub summary: String,
    /// Whether the user quit, rather than a signal or the closing of the terminal.
    pub quit: bool,
}

/// Why the loop ends.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Quit,
    #[cfg(unix)]
    Signal,
    TerminalGone,
}

/// Runs the dashboard until it ends.
pub fn show(state: State, look: Look) -> io::Result<Ending> {
    let runtime = runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    runtime.block_on(async {
        let mut dashboard = Dashboard::open(state, look)?;
        let exit = dashboard.run().await?;
        Ok(dashboard.ending(exit))
    })
}

struct Dashboard {
    state: State,
    look: Look,
    inputs: Receiver<Input>,
    terminal: Terminal,
    /// What can be clicked on the last frame.
    targets: Vec<Target>,
    run_feed: Feed,
    race_feed: Feed,
    cohort_feed: Feed,
    fixed_feed: Feed,
    readings: Option<Receiver<Reading>>,
    last_drawn: Instant,
    /// When to draw next, if anything has changed.
    redraw_at: Option<Instant>,
}

impl Dashboard {
    fn open(state: State, look: Look) -> io::Result<Self> {
        // Signals are caught before the terminal is touched.
        let inputs = input::listen()?;
        let terminal = Terminal::take()?;
        Ok(Self {
            state,
            look,
            inputs,
            terminal,
            targets: Vec::new(),
            run_feed: Feed::idle(),
            race_feed: Feed::idle(),
            cohort_feed: Feed::idle(),
            fixed_feed: Feed::idle(),
            readings: None,
            last_drawn: Instant::now(),
            redraw_at: Some(Instant::now()),
        })
    }

    async fn run(&mut self) -> io::Result<Exit> {
        loop {
            if let Some(exit) = self.serve_requests() {
                return Ok(exit);
            }
            if self.draw_if_due().is_err() {
                return Ok(Exit::TerminalGone);
            }
            if let Some(exit) = self.handle_next().await? {
                return Ok(exit);
            }
        }
    }

    fn ending(&self, exit: Exit) -> Ending {
        let summary = if exit == Exit::TerminalGone {
            String::new()
        } else {
            self.state.summary()
        };
        Ending {
            summary,
            quit: exit == Exit::Quit,
        }
    }

    fn serve_requests(&mut self) -> Option<Exit> {
        for request in self.state.take_requests() {
            match request {
                Request::Start => self.start_run(),
                Request::Watch => self.readings = self.state.watch().map(Watch::spawn),
                Request::Race => self.start_race(),
                Request::Cohort => self.start_cohort(),
                Request::Fixed => self.start_fixed(),
                Request::Stop => self.run_feed.stop(),
                Request::Hurry => {
                    self.run_feed.hurry();
                    self.race_feed.hurry();
                }
                Request::Quit => return Some(Exit::Quit),
            }
        }
        None
    }

    fn start_run(&mut self) {
        let scenario = self.state.scenario.clone();
        let options = self.state.options.clone();
        let updates = worker::spawn(move |send| worker::work(&scenario, &options, send));
        self.run_feed = Feed::of(updates);
        self.fixed_feed.stop();
    }

    /// A frame that is due waits a moment for the answer, so that the screen changes only once.
    fn start_cohort(&mut self) {
        let Some(question) = self.state.views.asked.clone() else {
            return;
        };
        let scenario = self.state.scenario.clone();
        self.cohort_feed = Feed::of(worker::spawn(move |send| {
            send(Update::Cohort(Box::new(question.answer(&scenario))));
        }));
        if self.is_redraw_due() && self.state.playback.shows_result() {
            self.redraw_at = Some(Instant::now() + FRAME_TIME);
        }
    }

    fn start_fixed(&mut self) {
        if let Some(run) = self.state.playback.finished_run().cloned() {
            self.fixed_feed =
                Feed::of(worker::spawn(move |send| worker::against_fixed(&run, send)));
        }
    }

    fn is_redraw_due(&self) -> bool {
        self.redraw_at.is_some_and(|time| time <= Instant::now())
    }

    fn start_race(&mut self) {
        let scenario = self.state.scenario.clone();
        let entries = self.state.race_entries();
        let updates = worker::spawn(move |send| worker::race(&scenario, &entries, send));
        self.race_feed = Feed::of(updates);
    }

    fn draw_if_due(&mut self) -> io::Result<()> {
        // Input that is waiting goes first, so that a burst of keys costs one frame.
        if !self.is_redraw_due() || !self.inputs.is_empty() {
            return Ok(());
        }
        self.terminal.draw(|buffer| {
            self.targets = draw(buffer, &self.state, self.look);
        })?;
        self.redraw_at = None;
        self.last_drawn = Instant::now();
        Ok(())
    }

    fn redraw_now(&mut self) {
        self.redraw_at = Some(Instant::now());
    }

    fn redraw_soon(&mut self) {
        if self.redraw_at.is_none() {
            self.redraw_at = Some(self.last_drawn + FRAME_TIME);
        }
    }

    /// Sleeps until something happens, and deals with it. The earlier branches take precedence.
    async fn handle_next(&mut self) -> io::Result<Option<Exit>> {
        // `select!` builds the future of a disabled branch too, so that needs some time to name.
        let redraw_time = self.redraw_at.unwrap_or(self.last_drawn);
        tokio::select! {
            biased;
            input = self.inputs.recv() => {
                return self.handle_input(input.unwrap_or(Input::Closed));
            }
            () = sleep_until(redraw_time), if self.redraw_at.is_some() => {}
            Some(reading) = next_reading(self.readings.as_mut()) => {
                let is_news = self.state.reload(reading);
                if is_news {
                    self.redraw_now();
                }
            }
            update = self.cohort_feed.next() => {
                self.state.receive(update);
                self.redraw_now();
                // Now, since the next question would put the frame off again.
                if self.draw_if_due().is_err() {
                    return Ok(Some(Exit::TerminalGone));
                }
            }
            update = self.fixed_feed.next() => {
                self.state.receive(update);
                self.redraw_soon();
            }
            () = sleep_until(self.run_feed.due), if self.state.is_replaying() => {
                let stay = self.state.replay_next();
                self.run_feed.delay(stay);
                self.redraw_soon();
            }
            update = self.race_feed.next(), if self.state.wants_lap() => {
                let stay = self.state.receive(update);
                self.race_feed.delay(stay);
                self.redraw_soon();
            }
            update = self.run_feed.next(), if self.state.wants_update() => {
                let stay = self.state.receive(update);
                self.run_feed.delay(stay);
                self.redraw_soon();
            }
        }
        Ok(None)
    }

    fn handle_input(&mut self, input: Input) -> io::Result<Option<Exit>> {
        match input {
            Input::Terminal(event) => self.handle_event(&event)?,
            #[cfg(unix)]
            Input::Signal(signal) => return self.handle_signal(signal),
            Input::Closed => return Ok(Some(Exit::TerminalGone)),
        }
        Ok(None)
    }

    #[cfg(unix)]
    fn handle_signal(&mut self, signal: input::Signal) -> io::Result<Option<Exit>> {
        match signal {
            input::Signal::Stop => self.terminal.stop()?,
            input::Signal::Continue => self.terminal.enter()?,
            input::Signal::End => return Ok(Some(Exit::Signal)),
        }
        self.redraw_now();
        Ok(None)
    }

    fn handle_event(&mut self, event: &Event) -> io::Result<()> {
        match *event {
            Event::Key(key) if !key.is_release() => {
                self.handle_key(key)?;
                self.redraw_now();
            }
            Event::Mouse(mouse) if self.state.dialog.is_none() => {
                if let Some(command) = self.mouse_command(mouse) {
                    self.state.apply(command);
                    self.redraw_now();
                }
            }
            Event::Paste(ref text) => {
                self.state.paste(text);
                self.redraw_now();
            }
            Event::Resize(..) => self.redraw_now(),
            _ => {}
        }
        Ok(())
    }

    /// Ctrl-Z and Ctrl-L concern the terminal. All other keys go to the state.
    fn handle_key(&mut self, key: KeyEvent) -> io::Result<()> {
        let control = key.modifiers == KeyModifiers::CONTROL;
        match key.code {
            #[cfg(unix)]
            KeyCode::Char('z') if control => super::terminal::suspend_job()?,
            KeyCode::Char('l') if control => self.terminal.enter()?,
            _ => self.state.press(key),
        }
        Ok(())
    }

    fn mouse_command(&self, mouse: MouseEvent) -> Option<Command> {
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                let click = Position::new(mouse.column, mouse.row);
                self.targets
                    .iter()
                    .find_map(|target| target.command_at(click))
            }
            MouseEventKind::ScrollUp => Some(Command::Row(-1)),
            MouseEventKind::ScrollDown => Some(Command::Row(1)),
            _ => None,
        }
    }
}

async fn next_reading(readings: Option<&mut Receiver<Reading>>) -> Option<Reading> {
    readings?.recv().await
}
