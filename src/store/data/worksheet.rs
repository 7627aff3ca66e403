//! Which worksheet of a workbook holds a patient's data.

use super::calendar::{DATE_HEADINGS, DAY_HEADINGS, TIME_HEADING};
use crate::files::list::listed;
use crate::files::sheet::{Layout, headings_in};
use crate::files::workbook::Worksheet;
use crate::files::{InputError, suggestion};

/// The text of the one that is `wanted`, or else of the only one that has dates or days. There is
/// a warning if others are passed over that may matter.
pub fn choose(
    mut all: Vec<Worksheet>,
    wanted: Option<&str>,
) -> Result<(String, Option<String>), InputError> {
    let names: Vec<String> = all.iter().map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = wanted {
        let is_wanted = |name: &String| name.to_lowercase() == wanted.trim().to_lowercase();
        let Some(place) = names.iter().position(is_wanted) else {
            let problem = format!(
                "there is no worksheet `{wanted}` with data; {}",
                suggestion(wanted, &names)
            );
            return Err(InputError::at("--sheet", problem));
        };
        let chosen = all.remove(place);
        all.retain(has_times);
        let others: Vec<&String> = all.iter().map(|sheet| &sheet.name).collect();
        let warning = (!others.is_empty()).then(|| {
            format!(
                "Only the worksheet `{}` is read, though others have dates too: {}. If they are of \
                 this patient, join them in one.",
                chosen.name,
                listed(&others)
            )
        });
        return Ok((chosen.text?, warning));
    }
    if all.len() > 1 {
        all.retain(has_times);
    }
    match (all.pop(), all.is_empty()) {
        (Some(only), true) => {
            let others: Vec<&String> = names.iter().filter(|&name| *name != only.name).collect();
            let warning = (!others.is_empty()).then(|| {
                format!(
                    "Only the worksheet `{}` is read, and not: {}. --sheet confirms that.",
                    only.name,
                    listed(&others)
                )
            });
            Ok((only.text?, warning))
        }
        _ if names.is_empty() => Err(InputError::new("is empty")),
        _ => Err(InputError::new(format!(
            "has several worksheets; give --sheet one of: {}",
            listed(&names)
        ))),
    }
}

fn has_times(sheet: &Worksheet) -> bool {
    let columns = [&DAY_HEADINGS[..], &DATE_HEADINGS, &[TIME_HEADING]].concat();
    let lacks_them = |text: &String| headings_in(text, &Layout::of(&columns)).is_empty();
    !sheet.text.as_ref().is_ok_and(lacks_them)
}
