//! The way out of a wrong name where names are a model's: often short, and case-sensitive.

use crate::files;
use crate::files::InputError;

/// A name up to this long differs from many others by a letter, as `WT` from `HT`.
const VERY_SHORT: usize = 2;
/// A longer name than this may have two slips in it.
const SHORT: usize = 5;

/// The one of `right` that `wrong` is but for letter case or a slip of the hand.
pub fn misspelt<'a>(wrong: &str, right: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let most_slips = match wrong.chars().count() {
        0..=VERY_SHORT => 0,
        length if length <= SHORT => 1,
        _ => 2,
    };
    let slips = |name: &&str| strsim::osa_distance(&wrong, &name.to_lowercase());
    let nearest = right.iter().map(AsRef::as_ref).min_by_key(slips);
    nearest.filter(|name| slips(name) <= most_slips)
}

pub fn suggestion(wrong: &str, right: &[impl AsRef<str>]) -> String {
    match misspelt(wrong, right) {
        Some(name) if name.to_lowercase() == wrong.to_lowercase() => {
            format!("letter case counts here, so did you mean `{name}`?")
        }
        Some(name) => format!("did you mean `{name}`?"),
        None if right.is_empty() => "it has none, so remove this".to_owned(),
        None => files::suggestion(wrong, right),
    }
}

/// The place among `known` of a name in a patient's record, which is of this `kind`.
pub fn place_in_data(
    name: &str,
    known: &[impl AsRef<str>],
    kind: &str,
) -> Result<usize, InputError> {
    let place = known
        .iter()
        .position(|candidate| candidate.as_ref() == name);
    place.ok_or_else(|| {
        let fix = suggestion(name, known);
        InputError::new(format!(
            "the data's `{name}` is no {kind} of the scenario; {fix}"
        ))
    })
}

/// Whether a covariate's name is that of a dose or an exposure.
pub fn is_like_a_dose(name: &str) -> bool {
    const WITHIN: [&str; 4] = ["dose", "auc", "expo", "conc"];
    const WHOLE: [&str; 13] = [
        "dos", "cp", "cav", "cavg", "css", "cmin", "cmax", "ctrough", "drug", "amt", "amount",
        "dd", "tdd",
    ];
    let name = name.to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    WITHIN.iter().any(|part| name.contains(part)) || words.any(|word| WHOLE.contains(&word))
}
