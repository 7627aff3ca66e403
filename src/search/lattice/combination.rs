//! Finding the moves that would pay together if their effects added up, by beam search.

use super::problem::Move;

/// The most moves in a combination.
const DEPTH: usize = 5;
/// So many combinations of each size are carried on.
const WIDTH: usize = 12;
/// What a limit's excess costs on the way, in scaled objectives. It is more than keeping a limit
/// usually costs, but so little that one move may overshoot and the next make up for it.
const PENALTY: f64 = 0.1;

/// How bad some objectives are.
pub type Loss<'a> = dyn Fn(&[f64]) -> f64 + 'a;

/// What one move does to the row of the point that it starts from.
pub struct Effect {
    pub of: Move,
    pub change: Vec<f64>,
}

#[derive(Clone)]
struct Combination {
    /// Places among the effects, rising.
    moves: Vec<usize>,
    row: Vec<f64>,
}

/// A combination and one more move, not yet put together.
struct Extension {
    parent: usize,
    effect: usize,
    /// Of its objectives, and of the limits that it breaks.
    loss: f64,
    violation: f64,
}

pub struct Beam<'a> {
    /// That of the point which the moves start from.
    pub row: &'a [f64],
    pub objectives: usize,
    pub effects: &'a [Effect],
    pub loss: &'a Loss<'a>,
}

impl Beam<'_> {
    /// Up to `count` combinations that should keep the limits with a loss below `most`.
    pub fn best(&self, count: usize, most: f64) -> Vec<Vec<Move>> {
        let mut beam = vec![Combination {
            moves: Vec::new(),
            row: self.row.to_vec(),
        }];
        let mut promising: Vec<(f64, Combination)> = Vec::new();
        for size in 1..=DEPTH {
            let mut extensions = self.extensions(&beam);
            if size > 1 {
                let is_promising =
                    |extension: &&Extension| extension.violation == 0.0 && extension.loss < most;
                let mut best: Vec<&Extension> = extensions.iter().filter(is_promising).collect();
                best.sort_by(|a, b| a.loss.total_cmp(&b.loss));
                promising.extend(self.distinct(&beam, best.into_iter(), count));
            }
            let merit = |extension: &Extension| extension.loss + PENALTY * extension.violation;
            extensions.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
            // Single moves are all carried on, so that every pair is tried.
            let width = if size == 1 { self.effects.len() } else { WIDTH };
            let next = self.distinct(&beam, extensions.iter(), width).into_iter();
            beam = next.map(|(_, combination)| combination).collect();
        }
        promising.sort_by(|a, b| a.0.total_cmp(&b.0));
        let moves = |(_, combination): (f64, Combination)| {
            combination
                .moves
                .iter()
                .map(|&place| self.effects[place].of)
                .collect()
        };
        promising.into_iter().take(count).map(moves).collect()
    }

    fn extensions(&self, beam: &[Combination]) -> Vec<Extension> {
        let mut extensions = Vec::new();
        let mut objectives = vec![0.0; self.objectives];
        for (parent, combination) in beam.iter().enumerate() {
            let (values, limits) = combination.row.split_at(self.objectives);
            // Of the two orders of a pair, one is enough.
            let first = match combination.moves[..] {
                [only] => only + 1,
                _ => 0,
            };
            for (place, effect) in self.effects.iter().enumerate().skip(first) {
                let clashes =
                    |&chosen: &usize| self.effects[chosen].of.variable == effect.of.variable;
                if combination.moves.iter().any(clashes) {
                    continue;
                }
                let (of_values, of_limits) = effect.change.split_at(self.objectives);
                for index in 0..self.objectives {
                    objectives[index] = values[index] + of_values[index];
                }
                extensions.push(Extension {
                    parent,
                    effect: place,
                    loss: (self.loss)(&objectives),
                    violation: violation_after(limits, of_limits),
                });
            }
        }
        extensions
    }

    /// The first `count` different combinations that `extensions` make, each with its loss.
    fn distinct<'e>(
        &self,
        beam: &[Combination],
        extensions: impl Iterator<Item = &'e Extension>,
        count: usize,
    ) -> Vec<(f64, Combination)> {
        let mut made: Vec<(f64, Combination)> = Vec::new();
        for extension in extensions {
            if made.len() == count {
                break;
            }
            let mut combination = beam[extension.parent].clone();
            combination.moves.push(extension.effect);
            combination.moves.sort_unstable();
            if made
                .iter()
                .any(|(_, other)| other.moves == combination.moves)
            {
                continue;
            }
            let change = &self.effects[extension.effect].change;
            for (value, change) in combination.row.iter_mut().zip(change) {
                *value += change;
            }
            made.push((extension.loss, combination));
        }
        made
    }
}

fn violation_after(limits: &[f64], changes: &[f64]) -> f64 {
    let excesses = limits
        .iter()
        .zip(changes)
        .map(|(value, change)| value + change);
    excesses
        .filter(|&excess| excess > 0.0)
        .fold(0.0, |sum, excess| sum + excess)
}
