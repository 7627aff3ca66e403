//! A scenario as a search problem; runs; picking a regimen. Knows a model only by its description.

#[cfg(feature = "internals")]
pub mod ablation;
pub mod decisions;
mod delay;
mod encoding;
mod exhaustion;
mod memo;
mod optimize;
mod options;
mod pick;
pub mod problem;
mod refinement;
mod restriction;
mod run;
mod safety;
mod scale;
mod simulator;
mod smooth;
mod standing;
#[cfg(test)]
mod tests;
mod ties;
pub mod watching;

pub use delay::{SafeDelay, next_dose_day};
pub use exhaustion::widest_gap;
pub use optimize::{optimize, optimize_watched};
pub use options::Options;
pub use pick::Pick;
pub use refinement::Gain;
pub use restriction::Restriction;
pub use run::Run;
pub use safety::kept::{Kept, kept_in_cohort};
pub use safety::recheck::check_safety;
pub use scale::{Scale, Side, mildest};
pub use simulator::{Simulator, Threads};
pub use standing::{Standing, standing};
pub use watching::frame::{Dot, Frame};
pub use watching::history::{Iteration, Phase, SeasonName, Thinned};
pub use watching::progress::{Framer, Progress};
