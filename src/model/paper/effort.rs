//! Refusing rates and doses that would take too many steps, before any step is taken.

use super::Factors;
use super::parameters::Parameters;
use super::rates::Rates;
use super::steps::LOOK_AHEAD;
use crate::files::InputError;
use crate::model::Infusion;

/// The most that all rates may add up to over time. The number of steps follows from it.
const MAX_EFFORT: f64 = 50_000.0;

/// The error names the field that adds most to the effort.
pub fn check(
    parameters: &Parameters,
    infusions: &[Infusion],
    patients: &[Factors],
) -> Result<(), InputError> {
    let horizon = parameters.treatment.watched() + LOOK_AHEAD;
    let effort = Rates::new(parameters, patients).effort(infusions, horizon);
    let total = effort.total();
    if total <= MAX_EFFORT {
        return Ok(());
    }
    let [tumor_decline, _] = parameters.tumor.modes();
    let (field, fix) = if effort.kill > effort.resting {
        ("drugs", "lower kill_rate or the doses, or raise decay_rate")
    } else if parameters.marrow.growth_rate > -tumor_decline {
        ("marrow.growth_rate", "lower it, or shorten the treatment")
    } else {
        ("tumor", "lower its rates, or shorten the treatment")
    };
    let problem = format!(
        "rates too fast to integrate: over time they add up to {total:.3e}, \
         past the limit of {MAX_EFFORT}; {fix}"
    );
    Err(InputError::at(field, problem))
}
