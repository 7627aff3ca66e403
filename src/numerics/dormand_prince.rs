//! The Butcher tableau of Dormand and Prince's Runge-Kutta method of order five (J. Comput. Appl.
//! Math. 1980, 6, 19).

pub const STAGES: usize = 6;
/// The stage that is taken at the end of a step.
pub const LAST_STAGE: usize = STAGES - 1;

/// When each stage is taken, as a share of the step.
pub const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0];
/// Row `i` weighs the stages so far to reach stage `i + 1`; the last row ends the step.
pub const WEIGHTS: [[f64; STAGES]; STAGES] = [
    [0.2, 0.0, 0.0, 0.0, 0.0, 0.0],
    [3.0 / 40.0, 9.0 / 40.0, 0.0, 0.0, 0.0, 0.0],
    [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0, 0.0, 0.0, 0.0],
    [
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
        0.0,
        0.0,
    ],
    [
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
        0.0,
    ],
    [
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
