//! From a model and a question to the system that the solver integrates.
//!
//! Each measure becomes a rule for the solver. An integral becomes one more state, and so is as
//! accurate as the others.

use std::collections::HashMap;

use super::conditions::{self, Conditions};
use super::equations::{InfusionProbe, Question, RouteProbes, System};
use super::figures::{Makeup, with_strict_extremes};
use super::individual_times;
use super::rule::Rule;
use crate::model::History;
use crate::model::equations::definition::{Measure, Spell, Summary};
use crate::model::equations::graph::{Builder, Graph, Node, Symbol};
use crate::model::equations::specification::Specification;

pub fn assemble(specification: &Specification, question: &Question) -> System {
    let definition = &specification.definition;
    let builder = Builder::new(definition.graph.clone());
    let mut system = System {
        graph: Graph::default(),
        right_hand_sides: definition
            .states
            .iter()
            .map(|state| state.derivative)
            .collect(),
        initial: definition
            .states
            .iter()
            .map(|state| state.initial)
            .collect(),
        curves: Vec::new(),
        probes: Vec::new(),
        rules: Vec::new(),
        routes: Vec::new(),
        outputs: Vec::new(),
        settling: Vec::new(),
        figures: question.figures.clone(),
        makeups: Vec::new(),
        conditions: Conditions::default(),
        has_plain_doses: false,
        start: specification.time_of(specification.history.start),
        duration: specification.days_simulated() * specification.units_per_day,
    };
    for symbol in definition.graph.symbols_in(&question.figures) {
        if let Symbol::Measure(place) = symbol {
            add_measure(&mut system, &builder, specification, place);
        }
    }
    for &figure in &system.figures {
        system
            .makeups
            .push(Makeup::of(&builder.graph(), figure, &system.rules));
    }
    system.figures = with_strict_extremes(&builder, &system.figures, &system.rules);
    for drug in 0..specification.drugs.len() {
        let route = route(&mut system, &builder, specification, drug);
        system.routes.push(route);
    }
    system.outputs = question
        .outputs
        .iter()
        .map(|&node| system.probe(node))
        .collect();

    add_settling(&mut system, &builder, specification);
    if specification.cycles.is_some() {
        system.probe(builder.symbol(Symbol::NextOccasion).node);
    }
    leave_out_rows(&mut system, &builder, &specification.history);
    system.has_plain_doses = are_doses_plain(&system, &builder.graph());
    leave_out_idle_states(&mut system, &builder, specification);
    set_clock(&mut system, &builder, &specification.history);
    add_trends(&mut system, &builder, &specification.history);
    lock_conditions(&mut system, &builder);
    system.graph = builder.finish();
    system
}

fn are_doses_plain(system: &System, graph: &Graph) -> bool {
    let is_amount = |symbol: &Symbol| {
        matches!(
            symbol,
            Symbol::LastAmount(_) | Symbol::Infusion(_) | Symbol::SetByDose(_)
        )
    };
    let is_plain = |route: &RouteProbes| {
        let InfusionProbe::Duration(duration) = route.infusion else {
            return false;
        };
        let probes = [route.per, route.bioavailability, route.lag, duration];
        probes
            .iter()
            .all(|&probe| graph.is_of_patient(system.probes[probe]))
    };
    !system.symbols(graph).iter().any(is_amount) && system.routes.iter().all(is_plain)
}

/// Those are the states that can be measured, and all that they depend on.
fn add_settling(system: &mut System, builder: &Builder, specification: &Specification) {
    if specification
        .history
        .doses
        .iter()
        .all(|dose| dose.steady_state.is_none())
    {
        return;
    }
    let definition = &specification.definition;
    let mut measured: Vec<Node> = definition
        .endpoints
        .iter()
        .map(|endpoint| endpoint.prediction)
        .collect();
    measured.extend(
        definition
            .measures
            .iter()
            .filter_map(|measure| measure.of()),
    );
    for state in definition.states_behind(&measured) {
        let probe = system.probe(builder.symbol(Symbol::State(state)).node);
        system.settling.push((state, probe));
    }
}

/// Without any rows of data, what the model would do within them need not be computed.
fn leave_out_rows(system: &mut System, builder: &Builder, history: &History) {
    if history
        .epochs
        .iter()
        .any(|epoch| !epoch.from_rows.is_empty())
    {
        return;
    }
    let zero = builder.constant(0.0).node;
    let mut from_rows = system.symbols(&builder.graph());
    from_rows.retain(|symbol| matches!(symbol, Symbol::FromRows(_)));
    substitute(
        system,
        builder,
        &from_rows.into_iter().map(|symbol| (symbol, zero)).collect(),
    );
}

/// A state that nothing asked for depends on need not move. Control streams often have such
/// states for their tables, with conditions that would stop the solver at every turn.
fn leave_out_idle_states(system: &mut System, builder: &Builder, specification: &Specification) {
    let count = specification.definition.states.len();
    let asked = [
        &system.right_hand_sides[count..],
        &system.curves,
        &system.probes,
    ]
    .concat();
    let mut read = builder.graph().states_in(&asked);
    read.retain(|&state| state < count);
    let needed = specification.definition.with_those_behind(read);
    for state in (0..count).filter(|state| !needed.contains(state)) {
        system.right_hand_sides[state] = builder.constant(0.0).node;
    }
}

/// Where the times of the data start again, the model's do too, while the solver's go on.
fn set_clock(system: &mut System, builder: &Builder, history: &History) {
    if history.resets.iter().all(|reset| reset.clock_start == 0.0) {
        return;
    }
    let mut times = system.symbols(&builder.graph());
    times.retain(|symbol| {
        matches!(
            symbol,
            Symbol::Time | Symbol::FirstDose(_) | Symbol::LastDose(_)
        )
    });
    let on_clock = |time: Symbol| {
        (
            time,
            (builder.symbol(time) - builder.symbol(Symbol::ClockStart)).node,
        )
    };
    substitute(system, builder, &times.into_iter().map(on_clock).collect());
}

fn substitute(system: &mut System, builder: &Builder, replacements: &HashMap<Symbol, Node>) {
    for nodes in [
        &mut system.right_hand_sides,
        &mut system.curves,
        &mut system.probes,
    ] {
        *nodes = builder
            .graph_mut()
            .substitute(nodes, |symbol| replacements.get(&symbol).copied());
    }
}

/// Lets each covariate that has a trend at any time of the history change with the time.
fn add_trends(system: &mut System, builder: &Builder, history: &History) {
    let mut moving = HashMap::new();
    for &(place, _) in history.epochs.iter().flat_map(|epoch| &epoch.trends) {
        let elapsed = builder.symbol(Symbol::Time) - builder.symbol(Symbol::TrendSince(place));
        let change = builder.symbol(Symbol::Trend(place)) * elapsed;
        let covariate = Symbol::Covariate(place);
        moving.insert(covariate, (builder.symbol(covariate) + change).node);
    }
    substitute(system, builder, &moving);
}

fn lock_conditions(system: &mut System, builder: &Builder) {
    let followed = [&system.right_hand_sides[..], &system.curves].concat();
    let (mut locked, conditions) = conditions::lock(builder, &followed);
    system.curves = locked.split_off(system.right_hand_sides.len());
    system
        .curves
        .extend(conditions.guards.iter().map(|guard| guard.value));
    system.right_hand_sides = locked;
    system.conditions = conditions;
}

fn add_measure(
    system: &mut System,
    builder: &Builder,
    specification: &Specification,
    place: usize,
) {
    if let Some(value) = individual_times::add_rules(system, builder, specification, place) {
        let replacement = |symbol| (symbol == Symbol::Measure(place)).then_some(value.node);
        system.figures = builder.graph_mut().substitute(&system.figures, replacement);
        return;
    }
    let rule = rule(
        system,
        builder,
        specification,
        specification.definition.measures[place],
    );
    system.rules.push((place, rule));
}

fn rule(
    system: &mut System,
    builder: &Builder,
    specification: &Specification,
    measure: Measure,
) -> Rule {
    let per_day = specification.units_per_day;
    let treatment = specification.treatment;
    let graph = &specification.definition.graph;
    let time = |day: Node| specification.time_of(specification.typical.evaluate(graph, day));
    let whole = [0.0, treatment.watched()].map(|day| specification.time_of(day));
    // What no dose can mend any more must not condemn every plan.
    let now = specification.time_of(specification.history.now);
    let spell_from = |spell: Spell| match spell {
        Spell::LongestBelow => now,
        _ => whole[0],
    };
    match measure {
        Measure::At { of, day } => Rule::At {
            probe: system.probe(of),
            time: day.map_or(specification.time_of(treatment.end()), time),
        },
        Measure::Over { summary, of, span } => {
            let span = span.map_or(whole, |span| span.map(time));
            let to_come = [span[0].max(now), span[1]];
            match summary {
                Summary::Lowest => Rule::Extreme {
                    curve: system.curve(of),
                    span: to_come,
                    individual_span: None,
                    sign: 1.0,
                },
                Summary::Highest => Rule::Extreme {
                    curve: system.curve(of),
                    span: to_come,
                    individual_span: None,
                    sign: -1.0,
                },
                Summary::Integral | Summary::Mean => {
                    let integral = system.integral(builder, of);
                    let is_mean = summary == Summary::Mean;
                    Rule::Gain {
                        probe: system.probe(integral),
                        span,
                        factor: 1.0 / if is_mean { span[1] - span[0] } else { per_day },
                    }
                }
            }
        }
        Measure::Against { spell, of, level } if builder.graph().is_of_patient(level) => {
            Rule::Spell {
                curve: system.curve(of),
                level: system.probe(level),
                spell,
                from: spell_from(spell),
            }
        }
        Measure::Against { spell, of, level } => Rule::Spell {
            curve: system.curve((builder.expr(of) - builder.expr(level)).node),
            level: system.probe(builder.constant(0.0).node),
            spell,
            from: spell_from(spell),
        },
        Measure::BeforeDoses { of } => Rule::BeforeDoses {
            probe: system.probe(of),
        },
        Measure::Total(drug) => Rule::Total(drug),
        Measure::Cost => Rule::Cost,
        Measure::Duration => Rule::Duration,
        Measure::Count(count) => Rule::Count(count),
        Measure::Statistic { .. } => unreachable!("a solver is asked for one patient's figures"),
    }
}

fn route(
    system: &mut System,
    builder: &Builder,
    specification: &Specification,
    drug: usize,
) -> RouteProbes {
    let route = &specification.routes[drug];
    let state = specification.dosed_state(drug);
    let [bioavailability, lag, duration, rate] =
        state.map_or([None; 4], |state| state.properties().map(|(_, node)| node));
    let or = |node: Option<Node>, usual: f64| node.unwrap_or_else(|| builder.constant(usual).node);
    let stated =
        builder.constant(specification.drugs[drug].infusion_days() * specification.units_per_day);
    let stated = match bioavailability {
        Some(share) if specification.definition.keeps_infusion_rate && !stated.is_zero() => {
            stated * builder.expr(share)
        }
        _ => stated,
    };
    let infusion = match (specification.drugs[drug].modelled_rate, duration, rate) {
        (Some(-2), Some(duration), _) => InfusionProbe::Duration(system.probe(duration)),
        (Some(-1), _, Some(rate)) => InfusionProbe::Rate(system.probe(rate)),
        _ => InfusionProbe::Duration(system.probe(stated.node)),
    };
    RouteProbes {
        state: route.state,
        per: system.probe(or(route.per, 1.0)),
        bioavailability: system.probe(or(bioavailability, 1.0)),
        lag: system.probe(or(lag, 0.0)),
        infusion,
        modelled_duration: duration.map(|node| system.probe(node)),
        modelled_rate: rate.map(|node| system.probe(node)),
    }
}
