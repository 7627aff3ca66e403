//! `linCmt()`: one to three compartments, told from the names of the model's parameters as rxode2
//! tells them, and written as ordinary linear equations.

use crate::model::equations::graph::{Expr, Unary};
use crate::model::equations::language::arithmetic::Scope;
use crate::model::equations::language::error::{Result, Span};

pub const FUNCTION: &str = "linCmt";
const PERIPHERALS: [&str; 2] = ["peripheral1", "peripheral2"];
const USUAL_NAMES: &str = "name the parameters `cl` and `v`, with `q` and `vp` for a second \
                           compartment, `q2` and `vp2` for a third, and `ka` for a depot";

/// Each series is in the order of its compartments. A model keeps to one of them.
const VOLUMES: [[&str; 4]; 4] = [
    ["v1", "v2", "v3", "v4"],
    ["vp", "vp1", "vp2", "vp3"],
    ["vt", "vt1", "vt2", "vt3"],
    ["vd", "vd1", "vd2", "vd3"],
];
const CLEARANCES: [[&str; 4]; 3] = [
    ["cl1", "cl2", "cl3", "cl4"],
    ["q", "q1", "q2", "q3"],
    ["cld", "cld1", "cld2", "cld3"],
];

/// Which of the model's names play which part.
#[derive(Clone)]
pub struct Layout<'t> {
    absorption: Option<&'t str>,
    disposition: Disposition<'t>,
}

#[derive(Clone)]
enum Disposition<'t> {
    /// Each pair is a clearance and a volume, the central one first.
    Clearances(Vec<[&'t str; 2]>),
    /// `cl`, `v`, `q` and `vss`.
    SteadyVolume([&'t str; 4]),
    /// `k` and `v`, then the rates to and from each peripheral compartment.
    Rates([&'t str; 2], Vec<[&'t str; 2]>),
    /// `alpha`, `beta`, `v` and `aob`.
    Ratio([&'t str; 4]),
    /// `alpha`, `beta`, `v` and `k21`.
    Return([&'t str; 4]),
    /// Each pair is an exponent and its coefficient. The first may have 1 / coefficient instead.
    Exponentials {
        terms: Vec<[&'t str; 2]>,
        has_volume: bool,
    },
}

/// The micro-constants, to which every parameterization comes down.
struct Rates<'b> {
    volume: Expr<'b>,
    elimination: Expr<'b>,
    exchanges: Vec<Exchange<'b>>,
}

struct Exchange<'b> {
    out: Expr<'b>,
    back: Expr<'b>,
}

pub struct Equations<'b> {
    pub concentration: Expr<'b>,
    pub derivatives: Vec<(&'static str, Expr<'b>)>,
}

impl<'t> Layout<'t> {
    pub fn find(names: &[&'t str], span: Span) -> Result<Self> {
        let names = Names { names, span };
        Ok(Self {
            absorption: names.find(&["ka"])?,
            disposition: names.disposition()?,
        })
    }

    /// The compartments that event tables number before all others.
    pub fn dosed(&self) -> &'static [&'static str] {
        if self.absorption.is_some() {
            &["depot", "central"]
        } else {
            &["central"]
        }
    }

    pub fn peripherals(&self) -> &'static [&'static str] {
        let count = match &self.disposition {
            Disposition::Clearances(terms) | Disposition::Exponentials { terms, .. } => {
                terms.len() - 1
            }
            Disposition::Rates(_, exchanges) => exchanges.len(),
            _ => 1,
        };
        &PERIPHERALS[..count]
    }

    /// With the values that the parameters have in `scope` now.
    pub fn equations<'b>(
        &self,
        scope: &mut impl Scope<'b, 't>,
        span: Span,
    ) -> Result<Equations<'b>> {
        let rates = self.disposition.rates(&mut |name| scope.name(name, span))?;
        let central = scope.name("central", span)?;
        let mut derivatives = Vec::new();
        let mut central_derivative = -rates.elimination * central;
        if let Some(absorption) = self.absorption {
            let absorbed = scope.name(absorption, span)? * scope.name("depot", span)?;
            derivatives.push(("depot", -absorbed));
            central_derivative = central_derivative + absorbed;
        }
        for (exchange, name) in rates.exchanges.iter().zip(PERIPHERALS) {
            let flow = exchange.out * central - exchange.back * scope.name(name, span)?;
            derivatives.push((name, flow));
            central_derivative = central_derivative - flow;
        }
        derivatives.push(("central", central_derivative));
        Ok(Equations {
            concentration: central / rates.volume,
            derivatives,
        })
    }
}

struct Names<'s, 't> {
    names: &'s [&'t str],
    span: Span,
}

impl<'t> Names<'_, 't> {
    /// The one name that has any of these spellings, in any case.
    fn find(&self, spellings: &[&str]) -> Result<Option<&'t str>> {
        let is_spelt = |name: &&str| spellings.iter().any(|s| name.eq_ignore_ascii_case(s));
        let mut found = self.names.iter().copied().filter(is_spelt);
        let first = found.next();
        if let (Some(first), Some(second)) = (first, found.find(|&name| Some(name) != first)) {
            let problem = format!("`{first}` and `{second}` mean the same to `linCmt()`");
            return Err(self.span.error(problem, "rename one of them"));
        }
        Ok(first)
    }

    fn need(&self, spellings: &[&str]) -> Result<&'t str> {
        self.find(spellings)?.ok_or_else(|| {
            self.span.error(
                format!("`linCmt()` finds no `{}`", spellings[0]),
                USUAL_NAMES,
            )
        })
    }

    /// The first that there is of `choices`.
    fn first(&self, choices: &[&[&str]]) -> Result<Option<&'t str>> {
        for spellings in choices {
            if let Some(name) = self.find(spellings)? {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// The names of the one series that is in use, other than `central`.
    fn peripheral(&self, all_series: &[[&str; 4]], central: &str) -> Result<Vec<&'t str>> {
        let mut used: Vec<&str> = Vec::new();
        for series in all_series {
            let mut found = Vec::new();
            for spelling in series {
                found.extend(self.find(&[spelling])?.filter(|&name| name != central));
            }
            if let (Some(one), Some(other)) = (used.first(), found.first()) {
                let problem = format!("`linCmt()` cannot mix the styles `{one}` and `{other}`");
                return Err(self.span.error(problem, USUAL_NAMES));
            }
            used.extend(found);
        }
        Ok(used)
    }

    fn volume(&self) -> Result<&'t str> {
        match self.first(&[&["v", "vc", "v1"], &["v2"]])? {
            Some(name) => Ok(name),
            None => self.need(&["v"]),
        }
    }

    /// Up to the first pair of which neither is there.
    fn pairs(&self, spellings: [[&[&str]; 2]; 2]) -> Result<Vec<[&'t str; 2]>> {
        let mut pairs = Vec::new();
        let is_named = |pair: &[&[&str]; 2]| self.first(pair).map(|name| name.is_some());
        let count = if is_named(&spellings[1])? {
            2
        } else {
            usize::from(is_named(&spellings[0])?)
        };
        for [one, other] in &spellings[..count] {
            pairs.push([self.need(one)?, self.need(other)?]);
        }
        Ok(pairs)
    }

    fn disposition(&self) -> Result<Disposition<'t>> {
        if let Some(clearance) = self.first(&[&["cl"], &["cl1"]])? {
            return self.clearances(clearance);
        }
        if let Some(rate) = self.find(&["k", "ke", "kel", "k10", "k20"])? {
            let exchanges = self.pairs([
                [&["k12", "k23"], &["k21", "k32"]],
                [&["k13", "k24"], &["k31", "k42"]],
            ])?;
            return Ok(Disposition::Rates([rate, self.volume()?], exchanges));
        }
        let Some(alpha) = self.find(&["alpha"])? else {
            return self.clearances(self.need(&["cl"])?);
        };
        if let Some(ratio) = self.find(&["aob"])? {
            return Ok(Disposition::Ratio([
                alpha,
                self.need(&["beta"])?,
                self.volume()?,
                ratio,
            ]));
        }
        if let Some(back) = self.find(&["k21", "k32"])? {
            if self.find(&["gamma"])?.is_some() {
                let problem = "`linCmt()` does not support `gamma` with `k21`";
                return Err(self.span.error(problem, USUAL_NAMES));
            }
            return Ok(Disposition::Return([
                alpha,
                self.need(&["beta"])?,
                self.volume()?,
                back,
            ]));
        }
        let coefficient = self.find(&["a"])?;
        let mut terms = vec![[alpha, coefficient.map_or_else(|| self.volume(), Ok)?]];
        terms.extend(self.pairs([[&["beta"], &["b"]], [&["gamma"], &["c"]]])?);
        Ok(Disposition::Exponentials {
            terms,
            has_volume: coefficient.is_none(),
        })
    }

    fn clearances(&self, clearance: &'t str) -> Result<Disposition<'t>> {
        let volume = self.volume()?;
        let flows = self.peripheral(&CLEARANCES, clearance)?;
        let volumes = self.peripheral(&VOLUMES, volume)?;
        let steady = self.find(&["vss"])?;
        if let (Some(steady), &[flow], []) = (steady, flows.as_slice(), volumes.as_slice()) {
            return Ok(Disposition::SteadyVolume([clearance, volume, flow, steady]));
        }
        if steady.is_some() || flows.len() != volumes.len() || flows.len() > PERIPHERALS.len() {
            let found: Vec<&str> = flows.into_iter().chain(volumes).chain(steady).collect();
            let problem = format!(
                "`linCmt()` cannot make one or two peripheral compartments of `{}`",
                found.join("`, `")
            );
            return Err(self.span.error(problem, USUAL_NAMES));
        }
        let mut pairs = vec![[clearance, volume]];
        pairs.extend(flows.into_iter().zip(volumes).map(<[&str; 2]>::from));
        Ok(Disposition::Clearances(pairs))
    }
}

type Lookup<'s, 'b, 't> = dyn FnMut(&'t str) -> Result<Expr<'b>> + 's;

fn pair<'b, 't>(names: [&'t str; 2], value: &mut Lookup<'_, 'b, 't>) -> Result<[Expr<'b>; 2]> {
    Ok([value(names[0])?, value(names[1])?])
}

impl<'t> Disposition<'t> {
    fn rates<'b>(&self, value: &mut Lookup<'_, 'b, 't>) -> Result<Rates<'b>> {
        match *self {
            Self::Clearances(ref names) => {
                let pairs: Result<Vec<_>> = names.iter().map(|&two| pair(two, value)).collect();
                Ok(Rates::of_clearances(&pairs?))
            }
            Self::SteadyVolume([clearance, volume, flow, steady]) => {
                let peripheral = [value(flow)?, value(steady)? - value(volume)?];
                Ok(Rates::of_clearances(&[
                    pair([clearance, volume], value)?,
                    peripheral,
                ]))
            }
            Self::Rates([elimination, volume], ref names) => {
                let mut exchanges = Vec::new();
                for &two in names {
                    let [out, back] = pair(two, value)?;
                    exchanges.push(Exchange { out, back });
                }
                Ok(Rates {
                    volume: value(volume)?,
                    elimination: value(elimination)?,
                    exchanges,
                })
            }
            Self::Ratio([alpha, beta, volume, ratio]) => {
                let [alpha, beta] = pair([alpha, beta], value)?;
                let ratio = value(ratio)?;
                let back = (ratio * beta + alpha) / (ratio + 1.0);
                Ok(Rates::of_two_phases([alpha, beta], value(volume)?, back))
            }
            Self::Return([alpha, beta, volume, back]) => {
                let exponents = pair([alpha, beta], value)?;
                Ok(Rates::of_two_phases(
                    exponents,
                    value(volume)?,
                    value(back)?,
                ))
            }
            Self::Exponentials {
                ref terms,
                has_volume,
            } => {
                let terms: Result<Vec<_>> = terms.iter().map(|&two| pair(two, value)).collect();
                let mut terms = terms?;
                if has_volume {
                    terms[0][1] = 1.0 / terms[0][1];
                }
                Ok(Rates::of_exponentials(&terms))
            }
        }
    }
}

impl<'b> Rates<'b> {
    fn of_clearances(pairs: &[[Expr<'b>; 2]]) -> Self {
        let [clearance, volume] = pairs[0];
        let exchange = |&[flow, peripheral]: &[Expr<'b>; 2]| Exchange {
            out: flow / volume,
            back: flow / peripheral,
        };
        Self {
            volume,
            elimination: clearance / volume,
            exchanges: pairs[1..].iter().map(exchange).collect(),
        }
    }

    fn of_two_phases([alpha, beta]: [Expr<'b>; 2], volume: Expr<'b>, back: Expr<'b>) -> Self {
        let elimination = alpha * beta / back;
        let out = alpha + beta - back - elimination;
        Self {
            volume,
            elimination,
            exchanges: vec![Exchange { out, back }],
        }
    }

    /// A unit bolus gives the concentration Σ coefficient · exp(−exponent · t).
    fn of_exponentials(terms: &[[Expr<'b>; 2]]) -> Self {
        let [alpha, a] = terms[0];
        match terms[1..] {
            [[beta, b]] => {
                let volume = 1.0 / (a + b);
                Self::of_two_phases([alpha, beta], volume, (a * beta + b * alpha) * volume)
            }
            [[beta, b], [gamma, c]] => {
                // The rates back are the zeros of the Laplace transform.
                let volume = 1.0 / (a + b + c);
                let sum = (a * (beta + gamma) + b * (alpha + gamma) + c * (alpha + beta)) * volume;
                let product = (a * beta * gamma + b * alpha * gamma + c * alpha * beta) * volume;
                let gap = (sum * sum - 4.0 * product).apply(Unary::Sqrt);
                let fast = (sum + gap) / 2.0;
                let slow = (sum - gap) / 2.0;
                let exchange = |back: Expr<'b>, other: Expr<'b>| Exchange {
                    out: (alpha - back) * (beta - back) * (gamma - back) / (back * (back - other)),
                    back,
                };
                Self {
                    volume,
                    elimination: alpha * beta * gamma / product,
                    exchanges: vec![exchange(fast, slow), exchange(slow, fast)],
                }
            }
            _ => Self {
                volume: 1.0 / a,
                elimination: alpha,
                exchanges: Vec::new(),
            },
        }
    }
}
