//! The loop that waits for input and for the worker, and draws only when something has changed.

use std::io;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;
use tokio::sync::mpsc::Receiver;
use tokio::time::{Instant, sleep_until};

use super::commands::Command;
use super::input::{self, Input};
use super::state::{Request, State};
use super::terminal::Terminal;
use super::widgets::Target;
use super::worker::{self, Update};
use super::{Look, panels};

/// The least time between two frames that the worker causes. Input is drawn at once.
const FRAME: Duration = Duration::from_millis(25);

/// How the dashboard ended.
pub struct Ending {
    /// What to print; empty if there is no terminal left to print on.
    pub summary: String,
    /// Whether the user quit, rather than a signal or the closing of the terminal.
    pub quit: bool,
}

pub fn show(state: State, look: Look) -> io::Result<Ending> {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?
        .block_on(async {
            // Signals are caught before the terminal is touched.
            let inputs = input::listen()?;
            let terminal = Terminal::take()?;
            Dashboard {
                state,
                look,
                terminal,
                targets: Vec::new(),
                run: Feed::new(None),
                race: Feed::new(None),
            }
            .run(inputs)
            .await
        })
}

struct Dashboard {
    state: State,
    look: Look,
    terminal: Terminal,
    /// What can be clicked on the last frame.
    targets: Vec<Target>,
    run: Feed,
    race: Feed,
}

/// A worker's updates, at the pace at which they are shown.
struct Feed {
    updates: Option<Receiver<Update>>,
    due: Instant,
}

impl Feed {
    fn new(updates: Option<Receiver<Update>>) -> Self {
        Self {
            updates,
            due: Instant::now(),
        }
    }

    /// The next update, once it is due. With no worker, never.
    async fn next(&mut self) -> Update {
        if let Some(updates) = &mut self.updates {
            if self.due > Instant::now() {
                sleep_until(self.due).await;
            }
            if let Some(update) = updates.recv().await {
                return update;
            }
        }
        self.updates = None;
        std::future::pending().await
    }

    /// Time lost to a slow worker or a pause is not made up in a rush.
    fn wait(&mut self, stay: Duration) {
        self.due = self.due.max(Instant::now() - FRAME) + stay;
    }
}

impl Dashboard {
    async fn run(mut self, mut inputs: Receiver<Input>) -> io::Result<Ending> {
        let (mut redraw, mut drawn) = (Some(Instant::now()), Instant::now());
        loop {
            for request in self.state.take_requests() {
                let scenario = self.state.scenario.clone();
                match request {
                    Request::Start => {
                        let options = self.state.options.clone();
                        self.run = Feed::new(Some(worker::spawn(move |send| {
                            worker::work(&scenario, &options, send)
                        })));
                    }
                    Request::Race => {
                        let entries = self.state.race_entries();
                        self.race = Feed::new(Some(worker::spawn(move |send| {
                            worker::race(&scenario, &entries, send)
                        })));
                    }
                    Request::Stop => self.run.updates = None,
                    Request::Hurry => {
                        (self.run.due, self.race.due) = (Instant::now(), Instant::now())
                    }
                    Request::Quit => {
                        return Ok(Ending {
                            summary: self.state.summary(),
                            quit: true,
                        });
                    }
                }
            }
            if redraw.is_some_and(|time| time <= Instant::now()) && inputs.is_empty() {
                let painted = self
                    .terminal
                    .draw(|buffer| self.targets = panels::draw(buffer, &self.state, self.look));
                if painted.is_err() {
                    return Ok(Ending {
                        summary: String::new(),
                        quit: false,
                    });
                }
                (redraw, drawn) = (None, Instant::now());
            }
            tokio::select! {
                biased;
                input = inputs.recv() => match input {
                    Some(Input::Terminal(event)) => {
                        if self.handle(&event)? {
                            redraw = Some(Instant::now());
                        }
                    }
                    Some(Input::Continued) => {
                        self.terminal.enter()?;
                        redraw = Some(Instant::now());
                    }
                    Some(Input::Terminated) => return Ok(Ending { summary: self.state.summary(), quit: false }),
                    Some(Input::Closed) | None => return Ok(Ending { summary: String::new(), quit: false }),
                },
                () = sleep_until(redraw.unwrap_or(drawn)), if redraw.is_some() => {}
                () = sleep_until(self.run.due), if self.state.is_replaying() => {
                    self.run.wait(self.state.replay_next());
                    redraw = redraw.or(Some(drawn + FRAME));
                }
                update = self.race.next(), if self.state.wants_lap() => {
                    self.race.wait(self.state.receive(update));
                    redraw = redraw.or(Some(drawn + FRAME));
                }
                update = self.run.next(), if self.state.wants_update() => {
                    self.run.wait(self.state.receive(update));
                    redraw = redraw.or(Some(drawn + FRAME));
                }
            }
        }
    }

    /// Returns whether the screen may have changed.
    fn handle(&mut self, event: &Event) -> io::Result<bool> {
        match *event {
            Event::Key(key) if key.is_release() => return Ok(false),
            Event::Key(key)
                if key.modifiers == KeyModifiers::CONTROL && key.code == KeyCode::Char('z') =>
            {
                self.terminal.suspend()?;
            }
            Event::Key(key)
                if key.modifiers == KeyModifiers::CONTROL && key.code == KeyCode::Char('l') =>
            {
                self.terminal.enter()?;
            }
            Event::Key(key) => self.state.press(key),
            Event::Mouse(mouse) if self.state.dialog.is_none() => {
                let position = Position::new(mouse.column, mouse.row);
                let command = match mouse.kind {
                    MouseEventKind::Down(MouseButton::Left) => self
                        .targets
                        .iter()
                        .find_map(|target| target.command_at(position)),
                    MouseEventKind::ScrollUp => Some(Command::Row(-1)),
                    MouseEventKind::ScrollDown => Some(Command::Row(1)),
                    _ => None,
                };
                return Ok(command.map(|command| self.state.apply(command)).is_some());
            }
            Event::Resize(..) => {}
            _ => return Ok(false),
        }
        Ok(true)
    }
}
