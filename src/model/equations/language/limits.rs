//! How large a model may be. Each limit is far above what published models need.

pub const MAX_BYTES: usize = 1 << 20;
/// Of brackets, signs, powers and `if`s. It bounds every recursion over a syntax tree.
pub const MAX_NESTING: usize = 100;
/// In characters. Messages quote names whole.
pub const MAX_NAME: usize = 200;
pub const MAX_STATES: usize = 100;
pub const MAX_ETAS: usize = 50;
/// Of the graph, in which equal subexpressions count once.
pub const MAX_NODES: usize = 50_000;
/// Parameters, or names that the equations set.
pub const MAX_NAMES: usize = 10_000;
/// In all of a scenario's formulas.
pub const MAX_MEASURES: usize = 1_000;
