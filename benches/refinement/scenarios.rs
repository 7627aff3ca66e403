//! Scenarios of every kind of schedule, on the paper's model and on models from files. Their
//! patients and calendars are drawn at random, so that no method is fitted to a scenario of note.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

type Random = Xoshiro256PlusPlus;

/// A kind of schedule, and how the text of such a scenario is drawn.
pub struct Kind {
    pub name: &'static str,
    draw: fn(&mut Random) -> String,
}

impl Kind {
    const fn new(name: &'static str, draw: fn(&mut Random) -> String) -> Self {
        Self { name, draw }
    }

    pub fn scenario(&self, seed: u64) -> String {
        let by_name: u64 = self.name.bytes().map(u64::from).sum();
        (self.draw)(&mut Random::seed_from_u64(by_name << 32 | seed))
    }
}

pub const KINDS: [Kind; 15] = [
    Kind::new("cycles", |rng| paper(rng, CYCLES, [SMOOTH, SMOOTH])),
    Kind::new("weekly", |rng| paper(rng, WEEKLY, [LOW, LOW])),
    Kind::new("skips", |rng| paper(rng, WEEKLY, [SKIPPABLE, SKIPPABLE])),
    Kind::new("windows", |rng| paper(rng, CYCLES, [MOVABLE, MOVABLE])),
    Kind::new("mixed", |rng| paper(rng, CYCLES, [ROUND, SKIPPABLE])),
    Kind::new("round", |rng| paper(rng, WEEKLY, [ROUND, ROUND])),
    Kind::new("round-windows", |rng| {
        paper(rng, CYCLES, [ROUND_MOVABLE, ROUND_MOVABLE])
    }),
    Kind::new("daily", |rng| paper(rng, DAILY, [TRICKLE, TRICKLE])),
    Kind::new("daily-from-zero", |rng| {
        paper(rng, DAILY, [FROM_ZERO, FROM_ZERO])
    }),
    Kind::new("months-from-zero", |rng| {
        paper(rng, MONTHS, [FROM_ZERO, FROM_ZERO])
    }),
    Kind::new("three-objectives", |rng| {
        let objectives = r#"objectives = ["tumor_cells", "marrow_damage", "resistant_cells"]"#;
        format!("{objectives}\n{}", paper(rng, CYCLES, [SMOOTH, SKIPPABLE]))
    }),
    Kind::new("docetaxel", |rng| docetaxel(rng, 21, "min = 40, max = 100")),
    Kind::new("docetaxel-round", |rng| {
        docetaxel(rng, 7, "min = 20, max = 40, step = 5")
    }),
    Kind::new("tablets", tablets),
    Kind::new("threshold", threshold),
];

/// The days between doses, and the least and the most doses of a drug.
type Calendar = (u32, [u32; 2]);

const CYCLES: Calendar = (21, [5, 8]);
const WEEKLY: Calendar = (7, [10, 15]);
const DAILY: Calendar = (1, [70, 140]);
const MONTHS: Calendar = (1, [170, 240]);

const SMOOTH: &str = "dose = { min = 8, max = 45 }";
const LOW: &str = "dose = { min = 2, max = 32 }";
const SKIPPABLE: &str = "dose = { min = 12, max = 36 }\nskippable = true";
const MOVABLE: &str = "dose = { min = 8, max = 45 }\nwindow = 4\nmin_gap = 15";
const ROUND: &str = "dose = { min = 5, max = 35, step = 5 }";
const ROUND_MOVABLE: &str =
    "dose = { min = 12, max = 44, step = 4 }\nskippable = true\nwindow = 3\nmin_gap = 17";
const TRICKLE: &str = "dose = { min = 0.3, max = 7 }";
const FROM_ZERO: &str = "dose = { min = 0, max = 7 }";

/// `usual`, made up to a fifth larger or smaller.
fn about(usual: f64, rng: &mut Random) -> f64 {
    usual * rng.random_range(0.8..1.2)
}

fn paper(rng: &mut Random, (every, [least, most]): Calendar, doses: [&str; 2]) -> String {
    let times = rng.random_range(least..=most);
    let lag = rng.random_range(0..every.min(4));
    let last_day = (times - 1) * every + lag + rng.random_range(0..every.min(6));
    let regrowth = about(0.1, rng);
    let floor = about(1.3e8, rng);
    let mut lines = vec![
        "format = 1".to_owned(),
        format!("marrow = {{ growth_rate = {regrowth}, floor = {floor} }}"),
        format!("treatment.last_day = {last_day}"),
    ];
    let drugs = [("cisplatin", 0.0074, 0), ("docetaxel", 0.0092, lag)];
    for ((name, kill_rate, start), dose) in drugs.into_iter().zip(doses) {
        lines.extend([
            format!("[[drugs]]\nname = \"{name}\"\n{dose}"),
            format!("kill_rate = {}", about(kill_rate, rng)),
            format!("resistance_probability = {}", about(0.012, rng)),
            format!("days = {{ start = {start}, every = {every}, times = {times} }}"),
        ]);
    }
    lines.join("\n")
}

fn docetaxel(rng: &mut Random, every: u32, dose: &str) -> String {
    let times = rng.random_range(84..=126) / every;
    let last_day = times * every - 1;
    let [surface, age, glycoprotein] = [1.8, 56.0, 1.34].map(|usual| about(usual, rng));
    format!(
        r#"format = 2
model = "docetaxel"
patient = {{ BSA = {surface}, AGE = {age}, AAG = {glycoprotein}, ALB = 41, HEP = 0 }}
treatment = {{ last_day = {last_day}, recovery_days = 0 }}
objectives.tumor.minimize = "final(tumor)"
objectives.neutropenia.minimize = "time_below(anc, 2)"
limits.recovered = "before_doses(anc) >= 1.5"
limits.nadir = "lowest(anc) >= 0.3"
[[drugs]]
name = "docetaxel"
compartment = "central"
per = "BSA"
infusion_hours = 1
dose = {{ {dose} }}
skippable = true
days = {{ start = 0, every = {every}, times = {times} }}"#
    )
}

fn tablets(rng: &mut Random) -> String {
    let weeks = rng.random_range(8..=12);
    let last_day = 7 * weeks - 1;
    let floor = about(0.6, rng);
    format!(
        r#"format = 2
model = "mercaptopurine"
time_unit = "day"
treatment = {{ last_day = {last_day}, recovery_days = 14 }}
objectives.exposure.maximize = "mean(tgn)"
objectives.nadir.maximize = "lowest(anc)"
limits.floor = "lowest(anc) >= {floor}"
[[drugs]]
name = "mercaptopurine"
compartment = "depot"
per = "amt_per_dose"
infusion_hours = 0
repeat = {{ every_hours = 24, times = 7 }}
dose = {{ min = 0, max = 100 }}
days = {{ start = 0, every = 7, times = {weeks} }}"#
    )
}

/// Martin's model, whose drug acts only above a threshold.
fn threshold(rng: &mut Random) -> String {
    let days = rng.random_range(50..=70);
    let last_day = days - 1;
    let review = rng.random_range(days / 5..days / 2);
    let decay = about(0.27, rng);
    let toxicity = about(25.0 * f64::from(days), rng);
    format!(
        r#"format = 2
model = "martin"
patient.decay = {decay}
treatment = {{ last_day = {last_day}, recovery_days = 0 }}
objectives.shrinkage.maximize = "final(shrinkage)"
objectives.exposure.minimize = "integral(drug)"
limits.peak = "highest(drug) <= 45"
limits.toxicity = "integral(drug) <= {toxicity}"
limits.review = "at(shrinkage, {review}) >= log(300)"
[[drugs]]
name = "drug"
compartment = "drug"
infusion_hours = 24
dose = {{ min = 0, max = 55 }}
days = {{ start = 0, every = 1, times = {days} }}"#
    )
}
