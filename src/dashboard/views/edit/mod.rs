//! What if: changing the selected regimen by hand.

mod actions;
mod choices;
pub mod dose_list;
pub mod draw;
pub mod keys;
pub mod state;
