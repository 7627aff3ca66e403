//! A drug's concentration in closed form (equations 10 and 11).
//!
//! Under a constant inflow u, D' = u - γD has an exact solution. Using it costs no accuracy, and a
//! fast decay cannot make a step unstable.

/// Below this value of γt the decay makes no difference, and γ may be too small to divide by.
const NEGLIGIBLE_DECAY: f64 = 1e-12;

/// (1 - e^(-γt)) / γ: the concentration that an inflow of 1 builds up from nothing in `time`.
pub fn unit_response(decay_rate: f64, time: f64) -> f64 {
    if decay_rate * time < NEGLIGIBLE_DECAY {
        time
    } else {
        -(-decay_rate * time).exp_m1() / decay_rate
    }
}

/// What the concentration `now` becomes in `time`, under a constant `inflow`.
pub fn after(now: f64, inflow: f64, decay_rate: f64, time: f64) -> f64 {
    let derivative = inflow - decay_rate * now;
    now + derivative * unit_response(decay_rate, time)
}
