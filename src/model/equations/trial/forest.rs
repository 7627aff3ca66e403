//! The courses of some patients, as a tree of decisions for each.
//!
//! With round doses a patient has few distinct courses, however many prescriptions are tried. Each
//! prescription walks down the tree until it makes a decision that is new. All the legs that such
//! decisions ask for are then solved together, and the walks go on.

use smallvec::SmallVec;

use super::course::{Administration, Course, Ending, Visit};
use super::engine::Engine;
use super::prescription::{Case, Prescription};
use super::status::{Decision, RuleSet, Status};
use crate::model::equations::solver::{Accuracy, Action, End, Enrolment, Event, Failure, Leg};
use crate::model::equations::specification::Individual;

/// One of a trial's patients.
#[derive(Clone)]
pub struct Participant {
    pub individual: Individual,
    /// Of the errors of their tests. None if those have none.
    pub seed: Option<u64>,
}

pub struct Forest {
    participants: Vec<Participant>,
    enrolment: Enrolment,
    /// On which the charted outputs are read, in rising order.
    chart_days: Vec<f64>,
    /// The first ones are the patients' roots.
    nodes: Vec<Node>,
}

struct Node {
    /// Each with the decision that leads to it.
    children: SmallVec<[(Decision, u32); 1]>,
    status: Status,
    /// None until the leg that leads here is solved.
    end: Option<End>,
    /// What was charted on that leg.
    charted: Box<[f64]>,
}

/// One prescription on its way down one tree.
struct Walk {
    prescription: usize,
    patient: usize,
    node: usize,
    fired: RuleSet,
    /// The drug whose dose came out as no number, if one did.
    bad_dose: Option<usize>,
}

/// A leg that has yet to be solved.
struct Shoot {
    patient: usize,
    parent: usize,
    child: usize,
    span: [f64; 2],
    events: Vec<Event>,
}

impl Forest {
    pub fn new(
        engine: &Engine,
        participants: &[Participant],
        accuracy: Accuracy,
        stiff: bool,
    ) -> Self {
        let individuals: Vec<Individual> = participants
            .iter()
            .map(|one| one.individual.clone())
            .collect();
        let (enrolment, starts) = engine.solver.enrol(&individuals, accuracy, stiff);
        let status = Status::now(&engine.specification);
        let root = |start| Node {
            children: SmallVec::new(),
            status: status.clone(),
            end: Some(start),
            charted: Box::default(),
        };
        Self {
            participants: participants.to_vec(),
            enrolment,
            chart_days: Vec::new(),
            nodes: starts.into_iter().map(root).collect(),
        }
    }

    /// For one that has solved nothing yet.
    pub fn charting(self, chart_days: &[f64]) -> Self {
        Self {
            chart_days: chart_days.to_vec(),
            ..self
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Prescription by prescription, each patient's ending and figures. One who failed has none.
    pub fn endings(
        &mut self,
        engine: &Engine,
        prescriptions: &[&Prescription],
    ) -> Vec<(Ending, &[f64])> {
        let walks = self.grow(engine, prescriptions);
        let patients = self.participants.len();
        let in_order =
            (0..walks.len()).map(|place| place % patients * prescriptions.len() + place / patients);
        in_order.map(|place| self.ending(&walks[place])).collect()
    }

    fn ending(&self, walk: &Walk) -> (Ending, &[f64]) {
        let node = &self.nodes[walk.node];
        let tally = &node.status.tally;
        let (failure, figures) = match (&node.end, walk.bad_dose) {
            (_, Some(drug)) => {
                let day = node.status.visit.map_or(0.0, f64::from);
                (Some(Failure::UndefinedDose { day, drug }), &[][..])
            }
            (Some(End::Finished(figures)), _) => (None, &figures[..]),
            (Some(End::Failed(failure)), _) => (Some(*failure), &[][..]),
            _ => unreachable!("a walk goes on to a leaf"),
        };
        let ending = Ending {
            failure,
            fired: walk.fired,
            first_dose: tally
                .dosed_days
                .map(|[first, _]| (first, tally.first_amount)),
        };
        (ending, figures)
    }

    /// Takes every prescription to its end in every patient. The walks are patient by patient.
    fn grow(&mut self, engine: &Engine, prescriptions: &[&Prescription]) -> Vec<Walk> {
        let mut walks = Vec::with_capacity(prescriptions.len() * self.participants.len());
        for patient in 0..self.participants.len() {
            walks.extend((0..prescriptions.len()).map(|prescription| Walk {
                prescription,
                patient,
                node: patient,
                fired: 0,
                bad_dose: None,
            }));
        }
        let mut waiting: Vec<&mut Walk> = walks.iter_mut().collect();
        let mut values = Vec::new();
        while !waiting.is_empty() {
            let mut shoots = Vec::new();
            waiting.retain_mut(|walk| {
                self.descend(
                    engine,
                    prescriptions[walk.prescription],
                    walk,
                    &mut shoots,
                    &mut values,
                )
            });
            self.solve(engine, shoots);
        }
        walks
    }

    fn case<'a>(&'a self, prescription: &'a Prescription, patient: usize, node: usize) -> Case<'a> {
        Case {
            prescription,
            status: &self.nodes[node].status,
            covariates: &self.participants[patient].individual.covariates,
            is_new: node == patient,
        }
    }

    fn child(&self, node: usize, decision: &Decision) -> Option<usize> {
        let mut children = self.nodes[node].children.iter();
        children
            .find(|(known, _)| known == decision)
            .map(|&(_, child)| child as usize)
    }

    /// Walks as far as is solved, and returns whether the walk must wait for a leg.
    fn descend(
        &mut self,
        engine: &Engine,
        prescription: &Prescription,
        walk: &mut Walk,
        shoots: &mut Vec<Shoot>,
        values: &mut Vec<f64>,
    ) -> bool {
        while let Some(End::Paused(_)) = self.nodes[walk.node].end {
            let case = self.case(prescription, walk.patient, walk.node);
            let (decision, fired) = match engine.decide(case, values) {
                Ok(decided) => decided,
                Err(drug) => {
                    walk.bad_dose = Some(drug);
                    return false;
                }
            };
            walk.fired |= fired;
            walk.node = self.child(walk.node, &decision).unwrap_or_else(|| {
                shoots.push(self.branch(engine, walk, decision));
                self.nodes.len() - 1
            });
        }
        self.nodes[walk.node].end.is_none()
    }

    /// Adds a node under that of `walk`.
    fn branch(&mut self, engine: &Engine, walk: &Walk, decision: Decision) -> Shoot {
        let specification = &engine.specification;
        let child = self.nodes.len();
        let parent = &mut self.nodes[walk.node];
        let (status, mut events) = parent.status.after(&decision, specification);
        let is_root = walk.node == walk.patient;
        let from = if is_root {
            specification.history.now
        } else {
            parent.status.day(specification)
        };
        let span = [from, status.day(specification)];
        parent.children.push((decision, child as u32));
        self.nodes.push(Node {
            children: SmallVec::new(),
            status,
            end: None,
            charted: Box::default(),
        });
        if !self.chart_days.is_empty() {
            let is_on_leg = |day: &&f64| (**day > from || is_root) && **day <= span[1];
            let action = Action::Read(None);
            events.extend(
                self.chart_days
                    .iter()
                    .filter(is_on_leg)
                    .map(|&day| Event { day, action }),
            );
            events.sort_by(|a, b| a.day.total_cmp(&b.day));
        }
        Shoot {
            patient: walk.patient,
            parent: walk.node,
            child,
            span,
            events,
        }
    }

    fn solve(&mut self, engine: &Engine, mut shoots: Vec<Shoot>) {
        // Lanes wait for each other at every stop, so legs that are alike go together.
        shoots.sort_by_cached_key(|shoot| {
            let [from, to] = shoot.span.map(|day| day as u32);
            let is_last = self.nodes[shoot.child].status.visit.is_none();
            (is_last, shoot.events.len(), to - from)
        });
        let legs: Vec<Leg> = shoots.iter().map(|shoot| self.leg(shoot)).collect();
        let results = engine.solver.run_legs(&self.enrolment, &legs);
        for (shoot, result) in shoots.iter().zip(results) {
            let node = &mut self.nodes[shoot.child];
            let seed = self.participants[shoot.patient].seed;
            let mut readings = result.readings.chunks(engine.outputs.max(1));
            let mut charted = Vec::new();
            for event in &shoot.events {
                let Action::Read(test) = event.action else {
                    continue;
                };
                let outputs = readings.next().unwrap_or_default();
                match test {
                    Some(test) => node.status.tests[test]
                        .add(engine.test_result(test, event.day, outputs, seed)),
                    None => charted.extend(&outputs[engine.first_charted..]),
                }
            }
            node.charted = charted.into();
            node.end = Some(result.end);
        }
    }

    fn leg<'a>(&'a self, shoot: &'a Shoot) -> Leg<'a> {
        let Some(End::Paused(from)) = &self.nodes[shoot.parent].end else {
            unreachable!("only a course that goes on has another leg");
        };
        let status = &self.nodes[shoot.child].status;
        Leg {
            patient: shoot.patient,
            from,
            span: shoot.span,
            events: &shoot.events,
            tally: status.visit.is_none().then_some(&status.tally),
        }
    }

    /// One patient's way through a prescription whose endings have been found.
    pub fn course(&self, engine: &Engine, prescription: &Prescription, patient: usize) -> Course {
        let specification = &engine.specification;
        let mut course = Course::default();
        let mut node = patient;
        while let Some(End::Paused(_)) = self.nodes[node].end {
            let case = self.case(prescription, patient, node);
            let Ok((decision, fired)) = engine.decide(case, &mut Vec::new()) else {
                break;
            };
            let Some(child) = self.child(node, &decision) else {
                break;
            };
            let (_, events) = case.status.after(&decision, specification);
            course
                .administrations
                .extend(events.iter().filter_map(Administration::of));
            if let Decision::Begin(resumption) = decision {
                course.resumption = Some(*resumption);
            } else if let Some(day) = case.status.visit.filter(|_| !case.is_new) {
                course.visits.push(Visit {
                    day,
                    cycle: case.status.tally.cycles + 1,
                    tests: case
                        .status
                        .tests
                        .iter()
                        .map(|results| results.latest)
                        .collect(),
                    fired,
                    decision,
                });
            }
            node = child;
            course.charted.extend(&self.nodes[node].charted);
        }
        let Node { status, end, .. } = &self.nodes[node];
        Course {
            cycles: status.tally.cycles,
            days_delayed: status.tally.days_delayed,
            reductions: status.tally.reductions,
            is_stopped: status.tally.is_stopped,
            figures: match end {
                Some(End::Finished(figures)) => Some(figures.to_vec()),
                _ => None,
            },
            ..course
        }
    }
}
