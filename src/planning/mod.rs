//! A scenario as a search problem; runs; picking a regimen. Knows a model only by its description.

#[cfg(feature = "internals")]
pub mod ablation;
pub mod decisions;
mod delay;
mod encoding;
mod exhaustion;
mod gain;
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
mod space;
mod standing;
#[cfg(test)]
mod tests;
mod ties;
mod trials;
pub mod watching;

pub use delay::{SafeDelay, next_dose_day};
pub use exhaustion::widest_gap;
pub use gain::Gain;
pub use optimize::{optimize, optimize_watched};
pub use options::Options;
pub use pick::Pick;
pub use restriction::Restriction;
pub use run::{FixedRegimen, Run};
pub use safety::kept::{Kept, kept_in_cohort};
pub use safety::recheck::check_safety;
pub use scale::{Scale, Side, mildest};
pub use simulator::{Simulator, Threads};
pub use space::middling_outcome;
pub use standing::{Standing, standing};
pub use watching::frame::{Dot, Frame};
pub use watching::history::{Iteration, Phase, SeasonName, Thinned};
pub use watching::progress::{Framer, Progress};
