//! A protocol: a starting dose, tests at each visit, and rules that delay, change or stop.

mod choice;
mod past;
mod rules;

pub use choice::{Choice, Values};
pub use past::{Past, PastCycle};
pub use rules::{MAX_VISITS, Protocol, Rule, Test, TestError, Timetable};
