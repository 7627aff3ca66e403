//! A scenario as a search problem; runs; picking a regimen. Knows a model only by its description.

mod check;
pub mod decisions;
mod delay;
mod encoding;
mod exhaustion;
mod frame;
mod history;
mod kept;
mod log;
mod memo;
mod optimize;
mod options;
mod pick;
pub mod problem;
mod progress;
mod recheck;
mod refinement;
pub mod replay;
mod restriction;
mod run;
mod safety;
mod scale;
mod sifting;
mod simulator;
mod smooth;
mod standing;
mod surrogate;
#[cfg(test)]
mod tests;
mod ties;

pub use delay::{SafeDelay, next_dose_day};
pub use frame::{Dot, Frame};
pub use history::{Phase, Record, SeasonName, Thinned};
pub use kept::{Kept, kept_in_cohort};
pub use optimize::{optimize, optimize_watched};
pub use options::Options;
pub use pick::Pick;
pub use progress::{Framer, Progress};
pub use recheck::check_safety;
pub use refinement::Gain;
pub use restriction::Restriction;
pub use run::Run;
pub use scale::{Scale, Side, mildest};
pub use simulator::{Simulator, Threads};
pub use standing::{Standing, standing};
