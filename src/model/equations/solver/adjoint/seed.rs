//! The adjoint seeds: where the adjoint of each measure enters the backward sweep.

use super::journal::Stepped;
use crate::model::equations::definition::Spell;
use crate::model::equations::solver::accumulator::Accumulator;
use crate::model::equations::solver::bernstein;
use crate::model::equations::solver::compiler::program::Program;
use crate::model::equations::solver::system::rule::Rule;
use crate::model::equations::solver::timeline::Stop;
use crate::model::equations::tape::{LANES, Row};

/// The adjoint of a measure, of the whole or of one period, that has yet to be handed on.
pub struct Seed<'a> {
    pub accumulator: &'a Accumulator,
    /// By this an extreme is known again.
    pub value: Row,
    pub adjoint: Row,
    pub units_per_day: f64,
    /// Times closer than this are one.
    pub nearness: f64,
}

impl Seed<'_> {
    /// `memory` has the values of the probes.
    pub fn at_stop(
        &mut self,
        stop: &Stop,
        program: &Program,
        memory: &[Row],
        adjoints: &mut [Row],
    ) {
        let is_now = |time: f64| (stop.time - time).abs() <= self.nearness;
        let (probe, factor) = match self.accumulator.rule {
            Rule::At { probe, time } if is_now(time) => (probe, 1.0),
            Rule::Gain {
                probe,
                span,
                factor,
            } if is_now(span[0]) => (probe, -factor),
            Rule::Gain {
                probe,
                span,
                factor,
            } if is_now(span[1]) => (probe, factor),
            Rule::BeforeDoses { probe } if !stop.chosen.is_empty() => {
                let row = program.probe.results[probe];
                for lane in (0..LANES).filter(|&lane| memory[row][lane] == self.value[lane]) {
                    adjoints[row][lane] += std::mem::take(&mut self.adjoint[lane]);
                }
                return;
            }
            _ => return,
        };
        for lane in 0..LANES {
            adjoints[program.probe.results[probe]][lane] += factor * self.adjoint[lane];
        }
    }

    pub fn in_step(
        &mut self,
        step: &Stepped,
        program: &Program,
        memory: &[Row],
        adjoints: &mut [Row],
    ) {
        let (Rule::Extreme { curve, .. } | Rule::Spell { curve, .. }) = self.accumulator.rule
        else {
            return;
        };
        for lane in 0..LANES {
            if self.adjoint[lane] == 0.0 || !step.was_accepted(lane) {
                continue;
            }
            let quartic = step.quartic(curve, lane);
            let mut hand_on = |share: f64, adjoint: f64| {
                let rows = program.step_results.quartics[curve];
                for (row, part) in rows.into_iter().zip(bernstein::basis(share)) {
                    adjoints[row][lane] += adjoint * part;
                }
            };
            match self.accumulator.rule {
                Rule::Extreme { sign, .. } => {
                    let signed = quartic.map(|point| sign * point);
                    let extreme = sign * self.value[lane];
                    if signed.iter().any(|&point| point <= extreme) {
                        let (share, least) = bernstein::lowest_point(signed);
                        if least == extreme {
                            hand_on(share, std::mem::take(&mut self.adjoint[lane]));
                        }
                    }
                }
                Rule::Spell {
                    level, spell, from, ..
                } => {
                    let level = memory[program.probe.results[level]][lane];
                    let excess = quartic.map(|point| spell.sign() * (point - level));
                    for share in bernstein::crossings(excess) {
                        let time = step.time_at(lane, share);
                        let steepness =
                            bernstein::derivative(excess, share).abs() / step.length(lane);
                        if time >= from && steepness > 0.0 {
                            let gain = spell.sign() * self.gain_from_shrinking(spell, lane, time);
                            hand_on(
                                share,
                                self.adjoint[lane] * gain / steepness / self.units_per_day,
                            );
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// What the measure gains as a spell shrinks at its end or its start at `time`.
    fn gain_from_shrinking(&self, spell: Spell, lane: usize, time: f64) -> f64 {
        let is_at = |other: f64| (time - other).abs() <= self.nearness;
        let [value, _, end] = self.accumulator.lane(lane);
        match spell {
            Spell::TimeBelow | Spell::TimeAbove => -1.0,
            Spell::LongestBelow if is_at(end) || is_at(end - value) => -1.0,
            Spell::FirstAbove if is_at(value) => 1.0,
            Spell::LongestBelow | Spell::FirstAbove => 0.0,
        }
    }
}
