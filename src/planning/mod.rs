//! A scenario as a search problem; runs; picking a regimen.

mod check;
pub mod decisions;
mod encoding;
mod frame;
mod history;
mod optimize;
mod pick;
pub mod problem;
pub mod replay;
mod run;
mod scale;
mod smooth;
mod ward;

pub use check::{check_safety, simulate};
pub use frame::{Dot, Frame, Framer};
pub use history::{Phase, Record, SeasonName, Thinned};
pub use optimize::{Options, Progress, optimize, optimize_watched};
pub use pick::Pick;

pub use run::Run;
pub use scale::{Scale, Side, mildest};
