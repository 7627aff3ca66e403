//! A scenario as a search problem; runs; picking a regimen. Knows a model only by its description.

mod deciding;
mod delay;
mod encoding;
mod memo;
mod optimize;
mod options;
pub mod problem;
mod refining;
mod run;
mod safety;
mod scale;
mod simulator;
mod space;
#[cfg(test)]
mod tests;
mod ties;
mod trials;
pub mod watching;

pub use deciding::decisions;
pub use deciding::pick::Pick;
pub use deciding::restriction::Restriction;
pub use deciding::standing::{Standing, standing};
pub use delay::{SafeDelay, next_dose_day};
pub use optimize::{optimize, optimize_watched};
pub use options::Options;
#[cfg(feature = "internals")]
pub use refining::ablation;
pub use refining::exhaustion::widest_gap;
pub use refining::gain::Gain;
pub use run::{FixedRegimen, Run};
pub use safety::kept::{Kept, kept_in_cohort};
pub use safety::recheck::check_safety;
pub use scale::{Scale, Side, mildest};
pub use simulator::Simulator;
pub use space::middling_outcome;
pub use trials::fixed_front;
pub use watching::frame::{Dot, Frame};
pub use watching::history::{Iteration, Phase, SeasonName, Thinned};
pub use watching::progress::{Framer, Progress};
