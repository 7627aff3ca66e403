//! Taking one measure in every lane, step by step and stop by stop.

use super::bernstein::{self, Quartic};
use super::compiler::program::Program;
use super::system::rule::Rule;
use crate::model::equations::definition::Spell;
use crate::model::equations::specification::Specification;
use crate::model::equations::tape::{LANES, Row};

#[derive(Clone)]
pub struct Accumulator {
    pub rule: Rule,
    /// The measure so far. An extreme is kept times its sign, and only for the periods that are
    /// over.
    value: Row,
    /// The extreme of the period under way, or the length of the spell under way.
    current: Row,
    /// When the longest spell so far ended.
    end_of_longest: Row,
    /// Not zero in the lanes whose steps up to their next stop count.
    is_active: Row,
}

/// One step of one lane.
struct Stretch {
    end: f64,
    length: f64,
}

impl Stretch {
    fn has(&self, time: f64, nearness: f64) -> bool {
        (self.end - self.length - nearness..=self.end).contains(&time)
    }

    /// From 0 to 1.
    fn share_at(&self, time: f64) -> f64 {
        (1.0 - (self.end - time) / self.length).clamp(0.0, 1.0)
    }
}

impl Accumulator {
    pub fn new(rule: Rule) -> Self {
        let (value, current) = match rule {
            Rule::Extreme { .. } | Rule::BeforeDoses { .. } => (f64::INFINITY, f64::INFINITY),
            Rule::Spell {
                spell: Spell::FirstAbove,
                ..
            } => (f64::INFINITY, 0.0),
            Rule::AtIndividualTime { .. } => (f64::NAN, 0.0),
            _ => (0.0, 0.0),
        };
        Self {
            rule,
            value: Row::splat(value),
            current: Row::splat(current),
            end_of_longest: Row::ZERO,
            is_active: Row::ZERO,
        }
    }

    /// All that it knows of one lane.
    pub fn lane(&self, lane: usize) -> [f64; 3] {
        [
            self.value[lane],
            self.current[lane],
            self.end_of_longest[lane],
        ]
    }

    pub fn set_lane(&mut self, lane: usize, [value, current, end_of_longest]: [f64; 3]) {
        self.end_of_longest[lane] = end_of_longest;
        self.value[lane] = value;
        self.current[lane] = current;
    }

    /// Before each lane's steps up to its stop at one of `times`. Times within `nearness` of each
    /// other are one.
    pub fn approach(&mut self, times: &Row, nearness: f64) {
        let [from, to] = match self.rule {
            Rule::Extreme { span, .. } => span,
            Rule::Spell { from, .. } => [from, f64::INFINITY],
            Rule::AtIndividualTime { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            _ => return,
        };
        self.is_active = Row::from_fn(|lane| {
            f64::from(times[lane] > from + nearness && times[lane] <= to + nearness)
        });
    }

    /// After a step has been tried.
    pub fn step(&mut self, program: &Program, memory: &[Row], nearness: f64) {
        let (Rule::Extreme { curve, .. }
        | Rule::Spell { curve, .. }
        | Rule::AtIndividualTime { curve, .. }) = self.rule
        else {
            return;
        };
        if self.is_active == Row::ZERO {
            return;
        }
        let results = &program.step_results;
        let points = results.quartics[curve].map(|row| &memory[row]);
        let accepted = Row::from_fn(|lane| memory[results.accepted][lane] * self.is_active[lane]);
        let stretch = |lane: usize| Stretch {
            end: memory[program.rows.time][lane],
            length: memory[results.length][lane],
        };
        let probe = |place: usize| &memory[program.probe.results[place]];
        match self.rule {
            Rule::AtIndividualTime { time, .. } => {
                for lane in (0..LANES).filter(|&lane| accepted[lane] != 0.0) {
                    // What a stop has read comes before its doses, and stands.
                    let stretch = stretch(lane);
                    if self.value[lane].is_nan() && stretch.has(probe(time)[lane], nearness) {
                        let share = stretch.share_at(probe(time)[lane]);
                        self.value[lane] = bernstein::value(points.map(|row| row[lane]), share);
                    }
                }
            }
            Rule::Extreme {
                individual_span: Some(span),
                sign,
                ..
            } => {
                for lane in (0..LANES).filter(|&lane| accepted[lane] != 0.0) {
                    let stretch = stretch(lane);
                    let shares = span.map(|time| stretch.share_at(probe(time)[lane]));
                    if (shares[1] - shares[0]) * stretch.length > nearness {
                        let curve = points.map(|row| sign * row[lane]);
                        let lowest = bernstein::lowest_between(curve, shares);
                        self.current[lane] = lesser(self.current[lane], lowest);
                    }
                }
            }
            Rule::Extreme { sign, .. } => {
                let least = least_of(points, sign, &Row::ZERO);
                for lane in 0..LANES {
                    if least[lane] >= self.current[lane] || accepted[lane] == 0.0 {
                        continue;
                    }
                    let curve = points.map(|row| sign * row[lane]);
                    let lowest = bernstein::lowest_point(curve).1;
                    self.current[lane] = lesser(self.current[lane], lowest);
                }
            }
            Rule::Spell { level, spell, .. } => {
                let level = probe(level);
                let sign = spell.sign();
                let least = least_of(points, sign, level);
                for lane in (0..LANES).filter(|&lane| accepted[lane] != 0.0) {
                    if least[lane] >= 0.0 {
                        self.current[lane] = 0.0;
                        continue;
                    }
                    if least[lane].is_nan() || self.value[lane].is_nan() {
                        self.value[lane] = f64::NAN;
                        continue;
                    }
                    let curve = points.map(|row| sign * (row[lane] - level[lane]));
                    self.follow_spell(spell, lane, curve, &stretch(lane));
                }
            }
            _ => {}
        }
    }

    /// A spell lasts while `curve` is negative.
    #[inline]
    fn follow_spell(&mut self, spell: Spell, lane: usize, curve: Quartic, stretch: &Stretch) {
        if curve.iter().all(|&point| point < 0.0) {
            self.extend_spell(spell, lane, stretch, [0.0, 1.0]);
            return;
        }
        let mut is_in_spell = curve[0] < 0.0;
        let mut from = 0.0;
        for to in bernstein::crossings(curve).into_iter().chain([1.0]) {
            if is_in_spell {
                self.extend_spell(spell, lane, stretch, [from, to]);
            } else {
                self.current[lane] = 0.0;
            }
            is_in_spell = !is_in_spell;
            from = to;
        }
    }

    /// `from` and `to` are shares of the stretch.
    #[inline]
    fn extend_spell(&mut self, spell: Spell, lane: usize, stretch: &Stretch, [from, to]: [f64; 2]) {
        let length = (to - from) * stretch.length;
        self.current[lane] += length;
        if self.current[lane] > self.value[lane] {
            self.end_of_longest[lane] = stretch.end - (1.0 - to) * stretch.length;
        }
        self.value[lane] = match spell {
            Spell::TimeBelow | Spell::TimeAbove => self.value[lane] + length,
            Spell::LongestBelow => self.value[lane].max(self.current[lane]),
            Spell::FirstAbove => self.value[lane].min(stretch.end - (1.0 - from) * stretch.length),
        };
    }

    /// At each lane's stop, before its doses. A lane that is at none has NaN among `times`.
    /// `is_dosed` says whether a lane is about to get a dose, and `probe` gives the row of a probe.
    pub fn stop(
        &mut self,
        times: &Row,
        nearness: f64,
        is_dosed: impl Fn(usize) -> bool,
        probe: impl Fn(usize) -> Row,
    ) {
        let lanes_at =
            |time: f64| (0..LANES).filter(move |&lane| (times[lane] - time).abs() <= nearness);
        match self.rule {
            Rule::At { probe: place, time } => {
                for lane in lanes_at(time) {
                    self.value[lane] = probe(place)[lane];
                }
            }
            Rule::AtIndividualTime {
                probe: place, time, ..
            } => {
                let wanted = probe(time);
                for lane in
                    (0..LANES).filter(|&lane| (times[lane] - wanted[lane]).abs() <= nearness)
                {
                    self.value[lane] = probe(place)[lane];
                }
            }
            Rule::Gain {
                probe: place,
                span: [from, to],
                factor,
            } => {
                for lane in lanes_at(from) {
                    self.current[lane] = probe(place)[lane];
                }
                for lane in lanes_at(to) {
                    self.value[lane] = factor * (probe(place)[lane] - self.current[lane]);
                }
            }
            Rule::BeforeDoses { probe: place } => {
                let now = probe(place);
                for lane in (0..LANES).filter(|&lane| is_dosed(lane)) {
                    // Infinity stands for no dose at all.
                    self.current[lane] = lesser(self.current[lane], lesser(now[lane], f64::MAX));
                }
            }
            _ => {}
        }
    }

    /// Ends a period, and gives an extreme's value within it. Where there was none, it is infinite.
    pub fn end_period(&mut self) -> Option<Row> {
        let sign = match self.rule {
            Rule::Extreme { sign, .. } => sign,
            Rule::BeforeDoses { .. } => 1.0,
            _ => return None,
        };
        let piece = std::mem::replace(&mut self.current, Row::splat(f64::INFINITY));
        self.value = Row::from_fn(|lane| lesser(self.value[lane], piece[lane]));
        Some(Row::from_fn(|lane| sign * piece[lane]))
    }

    /// Whether it has no value in a lane, and rightly so.
    pub fn is_null(&self, lane: usize) -> bool {
        self.rule.may_be_null() && self.value[lane] == f64::INFINITY
    }

    /// The measure, with times in days. `of_doses` gives one that needs no solution, in one lane.
    pub fn finish(
        &mut self,
        specification: &Specification,
        of_doses: impl Fn(Rule, usize) -> f64,
    ) -> Row {
        self.end_period();
        let watched = specification.treatment.watched();
        Row::from_fn(|lane| {
            let value = self.value[lane];
            match self.rule {
                _ if self.is_null(lane) => f64::NAN,
                Rule::Extreme { sign, .. } => sign * value,
                Rule::Spell {
                    spell: Spell::FirstAbove,
                    ..
                } => specification.day_of(value).clamp(0.0, watched),
                Rule::Spell { .. } => (value / specification.units_per_day).clamp(0.0, watched),
                Rule::At { .. }
                | Rule::AtIndividualTime { .. }
                | Rule::Gain { .. }
                | Rule::BeforeDoses { .. } => value,
                Rule::Total(_) | Rule::Cost | Rule::Duration | Rule::Count(_) => {
                    of_doses(self.rule, lane)
                }
            }
        })
    }
}

/// NaN if either is.
fn lesser(a: f64, b: f64) -> f64 {
    if a.is_nan() || a < b { a } else { b }
}

/// The least of a quartic's coefficients less `level`, times `sign`. The curve is nowhere lower, so
/// most steps need no closer look. It is NaN if the curve ends so.
fn least_of(points: [&Row; 5], sign: f64, level: &Row) -> Row {
    let mut least = Row::splat(f64::INFINITY);
    for point in points {
        for lane in 0..LANES {
            let value = sign * (point[lane] - level[lane]);
            least[lane] = if value >= least[lane] {
                least[lane]
            } else {
                value
            };
        }
    }
    least
}
