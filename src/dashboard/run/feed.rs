//! A worker's updates, taken at the pace at which they are shown.

use std::time::Duration;

use tokio::sync::mpsc::Receiver;
use tokio::time::{Instant, sleep_until};

use super::worker::Update;

/// The least time between two frames that a worker causes. Input is drawn at once.
pub const FRAME_TIME: Duration = Duration::from_millis(25);

pub struct Feed {
    updates: Option<Receiver<Update>>,
    /// When what is on screen has stayed long enough.
    pub due: Instant,
}

impl Feed {
    pub fn idle() -> Self {
        Self {
            updates: None,
            due: Instant::now(),
        }
    }

    pub fn of(updates: Receiver<Update>) -> Self {
        Self {
            updates: Some(updates),
            due: Instant::now(),
        }
    }

    /// The next update, once it is due. With no worker, never.
    pub async fn next(&mut self) -> Update {
        if let Some(updates) = &mut self.updates {
            if self.due > Instant::now() {
                sleep_until(self.due).await;
            }
            if let Some(update) = updates.recv().await {
                return update;
            }
        }
        self.stop();
        std::future::pending().await
    }

    /// Puts off the next update by `stay`.
    pub fn delay(&mut self, stay: Duration) {
        // Time lost to a slow worker or a pause is not made up in a rush.
        let start = self.due.max(Instant::now() - FRAME_TIME);
        self.due = start + stay;
    }

    pub fn hurry(&mut self) {
        self.due = Instant::now();
    }

    /// The worker ends when it finds that nobody takes its updates.
    pub fn stop(&mut self) {
        self.updates = None;
    }
}
