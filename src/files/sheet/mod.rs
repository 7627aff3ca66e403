//! Tables as people and spreadsheets save them: any usual separator or decimal mark, a title,
//! units, comments, and columns in any order.

mod body;
mod column;
mod header;
mod heading;
mod layout;
mod number;
mod parsed;
mod revision;
mod split;
mod subjects;
mod summary;
#[cfg(test)]
mod tests;
mod units;

pub use heading::{name_and_unit, plain_heading};
pub use layout::{Layout, Respell};
pub use number::{is_number, unambiguous};
pub use parsed::{Sheet, headings_in};
pub use revision::Revision;
pub use split::SheetRow;
pub use subjects::Subjects;
pub use units::has_other_time;
