//! The data set of a control stream, read as NONMEM reads it. `docs/nonmem.md` has the rules.
//!
//! The `lines` are split into cells, and the `layout` says which cell is which item of `$INPUT`.
//! The `table` has the lines that count, by patient. One patient's become `rows` of numbers, each
//! with its `times`, and those become a `record`, with the values that are `carried` between rows.

mod carried;
mod layout;
mod lines;
mod record;
mod rows;
mod table;
mod times;

pub use record::reading;
pub use table::{Table, id_of};
