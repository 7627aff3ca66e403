//! Models that switch: no window is stepped over, whatever it depends on.

use std::f64::consts::PI;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::support::case::{BOLUS, Case};
use crate::support::{assert_near, number};

#[test]
fn every_window_is_found() {
    let cases = [
        ("ifelse(t %% 1 < 1 / 12, 1, 0)", 40.0 / 12.0),
        ("ifelse(t > 30 & t < 30.001, 1, 0)", 0.001),
        ("ifelse(tad() > 20 & tad() < 20.2, 1, 0)", 0.2),
        (
            "ifelse(x > 80 & x < 80.1, 1, 0)",
            100.0 * (80.1_f64 / 80.0).ln(),
        ),
        ("ifelse(floor(t * 50) == 1234, 1, 0)", 0.02),
        (
            "ifelse(round(x) == 70, 1, 0)",
            100.0 * (70.5_f64 / 69.5).ln(),
        ),
        (
            "ifelse(sin(2 * pi * t) > 0.999, 1, 0)",
            40.0 * 0.999_f64.acos() / PI,
        ),
        (
            "ifelse(t > 39, sqrt(t - 39), 0) + ifelse(t < 1, sqrt(1 - t), 0)",
            4.0 / 3.0,
        ),
        ("max(0, 1 - 100 * abs(t - 17.3))", 0.01),
        ("expit(24 * (t - 17)) - expit(24 * (t - 17.5))", 0.5),
        (
            "max(0, min(x - 80, 80.1 - x)) > 0",
            100.0 * (80.1_f64 / 80.0).ln(),
        ),
        (
            "exp(-(x - 80)^2 / 0.01) > exp(-1)",
            100.0 * (80.1_f64 / 79.9).ln(),
        ),
        (
            "max(x, 80) == min(max(x, 80), 80.1) & x >= 80",
            100.0 * (80.1_f64 / 80.0).ln(),
        ),
        (
            "sqrt(max(1 - t, 0)) + log(max(2 - t, 1))",
            2.0 / 3.0 + 4.0_f64.ln() - 1.0,
        ),
        ("exp(-((t - 17.3) / 0.01)^2)", 0.01 * PI.sqrt()),
        ("(1 - cos(2 * pi * 8 * t))^8", 40.0 * 12870.0 / 256.0),
    ];
    for (slope, expected) in cases {
        let case = Case {
            equations: &format!("d/dt(x) <- -0.01 * x \n alag(x) <- 0.5 \n d/dt(y) <- {slope}"),
            drug: BOLUS,
            figures: &["final(y)"],
        };
        case.assert_figures(&[expected]);
    }
}

#[test]
fn a_single_hinge_is_found_on_a_falling_state_and_on_a_peak() {
    let falling = Case {
        equations: "d/dt(x) <- -x \n d/dt(y) <- max(x - 99, 0)",
        drug: BOLUS,
        figures: &["final(y)"],
    };
    falling.assert_figures(&[1.0 - 99.0 * (100.0_f64 / 99.0).ln()]);
    // The blood peaks at 25, on day ln 2.
    let peaking = Case {
        equations: "d/dt(x) <- -x \n d/dt(blood) <- x - 2 * blood",
        drug: BOLUS,
        figures: &["1 + highest(max(0, blood - 24.999))"],
    };
    peaking.assert_figures(&[1.001]);
}

#[test]
fn a_state_that_runs_to_its_threshold_rests_on_it() {
    let case = Case {
        equations: "d/dt(x) <- ifelse(x > 0, -7, 0) \n d/dt(y) <- (x == 0) + (x < 0) \n d/dt(z) <- ifelse(z < 5, 0.3, 0)",
        drug: BOLUS,
        figures: &["final(y)", "1 + time_below(x, 0)", "1 + time_above(z, 5)"],
    };
    case.assert_figures(&[40.0 - 100.0 / 7.0, 1.0, 1.0]);
}

#[test]
fn dialysis_clears_the_drug_in_each_of_its_windows() {
    let case = Case {
        equations: "h <- (24 * t) %% 48 \n d/dt(x) <- -24 * (0.002 + ifelse(h > 8 & h < 12, 0.05, 0)) * x",
        drug: BOLUS,
        figures: &["final(x)", "time_above(h, 47)"],
    };
    case.assert_figures(&[
        100.0 * (-0.002 * 960.0 - 0.05 * 80.0_f64).exp(),
        20.0 / 24.0,
    ]);
}

#[test]
fn each_patient_of_a_cohort_has_their_own_days() {
    let case = Case {
        equations: "d/dt(x) <- -x \n d/dt(y) <- ifelse(t > TS & t < TS + 0.2, 1, 0) \n d/dt(z) <- 1",
        drug: BOLUS,
        figures: &[
            "final(y)",
            "at(z, TS)",
            "mean(z, TS, 2 * TS)",
            "highest(z, 0, TS)",
        ],
    };
    let folder = case.folder();
    folder.write("patients.csv", "id,TS\n1,3\n2,13\n3,17");
    let scenario = folder.read("scenario.toml") + "patient.TS = 10\ncohort.file = 'patients.csv'";
    folder.write("scenario.toml", scenario);
    let cohort = folder.json("stress doses.csv --scenario scenario.toml");
    for (figure, median) in [0.2, 13.0, 19.5, 13.0].into_iter().enumerate() {
        let spread = &cohort["figures"][format!("number_{figure}")];
        assert_near(crate::support::median_patient(spread), median, 1e-4);
    }
}

/// What a condition looks at.
#[derive(Clone, Copy, Debug)]
enum Gauge {
    TimeOfCycle(f64),
    SinceDose,
    Wave(f64),
    Depot,
    Blood,
}

/// It holds while its gauge is between two levels.
#[derive(Debug)]
struct Window {
    gauge: Gauge,
    levels: [f64; 2],
}

impl Window {
    /// One that the blood's own equation uses must not look at the blood, lest it chatter.
    fn random(rng: &mut Random, may_see_blood: bool) -> Self {
        let period = rng.random_range(0.5..4.0);
        let (gauge, range) = match rng.random_range(0..4 + usize::from(may_see_blood)) {
            0 => (Gauge::TimeOfCycle(period), period),
            1 => (Gauge::SinceDose, 3.0),
            2 => (Gauge::Wave(period), 1.0),
            3 => (Gauge::Depot, 40.0),
            _ => (Gauge::Blood, 40.0),
        };
        let from = range * rng.random_range(0.05..0.8);
        let levels = [from, from + range * rng.random_range(0.02..0.2)];
        Self { gauge, levels }
    }

    fn text(&self) -> String {
        let gauge = match self.gauge {
            Gauge::TimeOfCycle(period) => format!("t %% {period}"),
            Gauge::SinceDose => "tad()".to_owned(),
            Gauge::Wave(period) => format!("sin(2 * pi * t / {period})"),
            Gauge::Depot => "x".to_owned(),
            Gauge::Blood => "blood".to_owned(),
        };
        let [from, to] = self.levels;
        format!("({gauge} > {from} & {gauge} <= {to})")
    }

    fn holds(&self, time: f64, since_dose: f64, [depot, blood, _]: [f64; 3]) -> f64 {
        let value = match self.gauge {
            Gauge::TimeOfCycle(period) => time % period,
            Gauge::SinceDose => since_dose,
            Gauge::Wave(period) => (2.0 * PI * time / period).sin(),
            Gauge::Depot => depot,
            Gauge::Blood => blood,
        };
        f64::from(value > self.levels[0] && value <= self.levels[1])
    }
}

/// Three doses of 100, three days apart. One window speeds the clearance, and another is timed.
#[derive(Debug)]
struct Switching {
    absorption: f64,
    lag: f64,
    infusion: f64,
    clearing: Window,
    timed: Window,
}

impl Switching {
    const DAYS: f64 = 10.0;
    const STEPS_PER_DAY: f64 = 40_000.0;

    fn random(rng: &mut Random) -> Self {
        Self {
            absorption: rng.random_range(0.5..3.0),
            lag: f64::from(rng.random_range(0..100)) / 100.0,
            infusion: f64::from(rng.random_range(0..4)) / 8.0,
            clearing: Window::random(rng, false),
            timed: Window::random(rng, true),
        }
    }

    fn equations(&self) -> String {
        let Self {
            absorption, lag, ..
        } = self;
        format!(
            "d/dt(x) <- -{absorption} * x \n alag(x) <- {lag} \n\
             d/dt(blood) <- {absorption} * x - (0.5 + 3 * {}) * blood \n d/dt(y) <- {}",
            self.clearing.text(),
            self.timed.text()
        )
    }

    /// By the midpoint rule, in steps that end wherever a dose starts or ends.
    fn plain_solution(&self) -> [f64; 3] {
        let step = 1.0 / Self::STEPS_PER_DAY;
        let mut states = [0.0; 3];
        for count in 0..(Self::DAYS * Self::STEPS_PER_DAY) as u32 {
            let time = (f64::from(count) + 0.5) * step;
            let ages = [6.0, 3.0, 0.0].map(|day| time - day - self.lag);
            let since_dose = ages.into_iter().find(|&age| age > 0.0).unwrap_or(f64::NAN);
            if self.infusion == 0.0 && since_dose < step {
                states[0] += 100.0;
            }
            let inflow = if since_dose < self.infusion {
                100.0 / self.infusion
            } else {
                0.0
            };
            let slopes = |at: [f64; 3]| {
                let clearance = 0.5 + 3.0 * self.clearing.holds(time, since_dose, at);
                let absorbed = self.absorption * at[0];
                [
                    inflow - absorbed,
                    absorbed - clearance * at[1],
                    self.timed.holds(time, since_dose, at),
                ]
            };
            let moved =
                |slopes: [f64; 3], by: f64| std::array::from_fn(|i| states[i] + by * slopes[i]);
            states = moved(slopes(moved(slopes(states), step / 2.0)), step);
        }
        states
    }
}

#[test]
fn random_switching_models_agree_with_tiny_fixed_steps() {
    let mut rng = Random::seed_from_u64(1);
    for _ in 0..40 {
        let model = Switching::random(&mut rng);
        let hours = 24.0 * model.infusion;
        let case = Case {
            equations: &model.equations(),
            drug: &format!(
                "compartment = 'x', infusion_hours = {hours}, repeat = {{ every_hours = 72, times = 3 }}"
            ),
            figures: &["at(blood, 10)", "at(y, 10)"],
        };
        let figures = &case.outcome()["figures"];
        let [_, blood, timed] = model.plain_solution();
        assert!(
            (number(&figures["number_0"]) / blood - 1.0).abs() < 1e-3,
            "{blood}: {figures} {model:?}"
        );
        assert!(
            (number(&figures["number_1"]) - timed).abs() < 1e-3,
            "{timed}: {figures} {model:?}"
        );
    }
}
