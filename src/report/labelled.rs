//! The regimens that a report shows, and what it calls them.

use crate::planning::decisions::Pin;
use crate::planning::{Pick, Run};
use crate::scenario::Regimen;

/// A regimen with the name of its column or curve.
pub type Labelled<'a> = (String, &'a Regimen);

/// The aggressive, balanced and mild regimens of a run, or else its nearest miss; and any that
/// were pinned.
pub fn highlights(run: &Run) -> Vec<Labelled<'_>> {
    let mut regimens = Vec::new();
    for pick in Pick::ALL {
        if let Some(regimen) = run.pick(pick) {
            regimens.push((pick.to_string(), regimen));
        }
    }
    if let Some(miss) = &run.nearest_miss {
        regimens.push(("nearest miss".to_owned(), miss));
    }
    for pin in &run.decisions.pins {
        regimens.push((pin_label(pin), &pin.regimen));
    }
    regimens
}

pub fn pin_label(pin: &Pin) -> String {
    if pin.edited {
        format!("pin {} edited", pin.letter)
    } else {
        format!("pin {}", pin.letter)
    }
}

/// The letter that marks a regimen on a chart: a pin's own, or else the first of the label.
pub fn letter(label: &str) -> Option<char> {
    let name = label.strip_prefix("pin ").unwrap_or(label);
    name.chars().next()
}
