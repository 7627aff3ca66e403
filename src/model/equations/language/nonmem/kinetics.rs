//! `$SUBROUTINES` and `$MODEL`: the compartments, and the equations that an ADVAN stands for.
//!
//! The parameters of each ADVAN and TRANS are those of the NONMEM Users Guide, part VI (PREDPP).

use super::records::{Kind, Stream, Word, unquoted};
use crate::model::equations::graph::Expr;
use crate::model::equations::language::error::{Result, Span};
use crate::model::equations::language::limits::MAX_STATES;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `$PRED`, which has no compartments.
    None,
    /// ADVAN 1 to 4, 11 and 12.
    Mammillary {
        has_depot: bool,
        peripherals: usize,
        trans: usize,
    },
    /// ADVAN 10.
    MichaelisMenten,
    /// ADVAN 5 and 7.
    RateConstants,
    /// `$DES`.
    Differential,
}

#[derive(Clone, Default)]
pub struct Compartment {
    pub name: Option<String>,
    /// Where it is said to be off until it gets a dose.
    pub initially_off: Option<Span>,
}

pub struct Kinetics {
    pub form: Form,
    /// Of the ADVAN.
    pub span: Span,
    pub compartments: Vec<Compartment>,
    pub default_dose: usize,
    pub default_observation: usize,
    /// Whether `$MODEL` itself says which that is.
    pub states_observation: bool,
}

/// A first-order flow, which leaves the body if it has no target.
struct Flow<'b> {
    from: usize,
    to: Option<usize>,
    rate: Expr<'b>,
}

/// Gives the value of the first of these parameters that `$PK` sets.
pub type Lookup<'a, 'b> = dyn Fn(&[&str]) -> Result<Expr<'b>> + 'a;

impl Kinetics {
    pub fn read(stream: &Stream) -> Result<Self> {
        let (form, span) = form(stream)?;
        let mut kinetics = Self {
            form,
            span,
            compartments: Vec::new(),
            default_dose: 0,
            default_observation: 0,
            states_observation: false,
        };
        let names = match form {
            Form::None => Vec::new(),
            Form::MichaelisMenten => vec!["CENTRAL"],
            Form::Mammillary {
                has_depot,
                peripherals,
                ..
            } => {
                kinetics.default_observation = usize::from(has_depot);
                let outer: [&[&str]; 3] = [&[], &["PERIPH"], &["PERIPH1", "PERIPH2"]];
                [
                    &["DEPOT", "CENTRAL"][usize::from(!has_depot)..],
                    outer[peripherals],
                ]
                .concat()
            }
            Form::RateConstants | Form::Differential => return kinetics.with_model(stream),
        };
        kinetics.compartments = names
            .into_iter()
            .map(|name| Compartment {
                name: Some(name.to_owned()),
                initially_off: None,
            })
            .collect();
        Ok(kinetics)
    }

    fn with_model(mut self, stream: &Stream) -> Result<Self> {
        let mut words = stream
            .options(Kind::Model)
            .into_iter()
            .filter(|word| word.text != "=")
            .peekable();
        let mut count = 0;
        let mut defaults = [None; 2];
        let is_compartment = |word: &Word| word.is_short_for("COMPARTMENTS", 4);
        let is_count = |word: &Word| {
            word.is_short_for("NCOMPARTMENTS", 2) || ["NCM", "NCOMPS"].contains(&word.text)
        };
        while let Some(word) = words.next() {
            if is_compartment(&word) {
                let attributes: Vec<Word> =
                    match words.next_if(|next| !is_compartment(next) && !is_count(next)) {
                        Some(opening) if opening.text == "(" => {
                            words.by_ref().take_while(|word| word.text != ")").collect()
                        }
                        name => name.into_iter().collect(),
                    };
                self.add_compartment(stream, &attributes, &mut defaults)?;
                continue;
            }
            match words.next().and_then(Word::whole_number) {
                Some(number) if is_count(&word) => count = number,
                Some(_) if word.is_short_for("NPARAMETERS", 2) => {}
                Some(0) if word.is_short_for("NEQUILIBRIUM", 2) => {}
                _ => return Err(word.unsupported("$MODEL")),
            }
        }
        let count = count.max(self.compartments.len());
        if !(1..=MAX_STATES).contains(&count) {
            return Err(self.span.error(
                format!("this needs a $MODEL with 1 to {MAX_STATES} compartments"),
                "list them like `COMP=(CENTRAL)`",
            ));
        }
        self.compartments.resize(count, Compartment::default());
        let named = |wanted: &str| {
            self.compartments.iter().position(|compartment| {
                compartment
                    .name
                    .as_ref()
                    .is_some_and(|name| name.eq_ignore_ascii_case(wanted))
            })
        };
        let [dose, observation] = defaults;
        self.default_dose = dose.or(named("DEPOT")).unwrap_or(0);
        self.default_observation = observation.or(named("CENTRAL")).unwrap_or(0);
        self.states_observation = observation.is_some();
        Ok(self)
    }

    /// `defaults` are the places of DEFDOSE and DEFOBS.
    fn add_compartment(
        &mut self,
        stream: &Stream,
        attributes: &[Word],
        defaults: &mut [Option<usize>; 2],
    ) -> Result<()> {
        let place = self.compartments.len();
        let mut compartment = Compartment::default();
        for (position, &word) in attributes.iter().enumerate() {
            if word.is_short_for("DEFDOSE", 4) {
                defaults[0] = Some(place);
            } else if word.is_short_for("DEFOBSERVATION", 4) {
                defaults[1] = Some(place);
            } else if word.is_short_for("INITIALOFF", 7) {
                compartment.initially_off = Some(word.span);
            } else if position == 0 && !word.is_short_for("EQUILIBRIUM", 5) {
                compartment.name = Some(unquoted(stream.written(word.span)).to_owned());
            } else if !["NODOSE", "NOOFF"].contains(&word.text) {
                return Err(word.unsupported("$MODEL"));
            }
        }
        self.compartments.push(compartment);
        Ok(())
    }

    /// The derivative of each of the `amounts`, unless `$DES` gives those. `names` are all that `$PK` sets.
    pub fn derivatives<'b>(
        &self,
        amounts: &[Expr<'b>],
        names: &[&str],
        value: &Lookup<'_, 'b>,
    ) -> Result<Vec<Expr<'b>>> {
        let flows = match self.form {
            Form::None | Form::Differential => Vec::new(),
            Form::MichaelisMenten => vec![Flow {
                from: 0,
                to: None,
                rate: value(&["VM"])? / (value(&["KM"])? + amounts[0]),
            }],
            Form::RateConstants => self.stated_flows(names, value)?,
            Form::Mammillary {
                has_depot,
                peripherals,
                trans,
            } => mammillary(has_depot, peripherals, trans, value)?,
        };
        let mut derivatives: Vec<Expr> =
            amounts.iter().map(|amount| amount.constant(0.0)).collect();
        for Flow { from, to, rate } in flows {
            derivatives[from] = derivatives[from] - rate * amounts[from];
            if let Some(to) = to {
                derivatives[to] = derivatives[to] + rate * amounts[from];
            }
        }
        Ok(derivatives)
    }

    /// `K12`, or `K1T2`, is the rate from 1 to 2. Both 0 and the number after the last stand for the outside.
    fn stated_flows<'b>(&self, names: &[&str], value: &Lookup<'_, 'b>) -> Result<Vec<Flow<'b>>> {
        let count = self.compartments.len();
        let pair = |(from, to): (&str, &str)| {
            let is_plain = |digits: &str| digits == "0" || !digits.starts_with('0');
            let [from_number, to_number]: [usize; 2] = [from.parse().ok()?, to.parse().ok()?];
            let exists = (1..=count).contains(&from_number)
                && to_number <= count + 1
                && from_number != to_number;
            (exists && is_plain(from) && is_plain(to)).then_some((
                from_number - 1,
                (1..=count).contains(&to_number).then(|| to_number - 1),
            ))
        };
        let mut flows = Vec::new();
        for &name in names {
            let Some(digits) = name.strip_prefix('K') else {
                continue;
            };
            let splits = (1..digits.len()).filter_map(|length| digits.split_at_checked(length));
            match splits
                .chain(digits.split_once('T'))
                .filter_map(pair)
                .collect::<Vec<_>>()[..]
            {
                [] => {}
                [(from, to)] => flows.push(Flow {
                    from,
                    to,
                    rate: value(&[name])?,
                }),
                _ => {
                    return Err(self.span.error(
                        format!("`{name}` could be the rate between several pairs of compartments"),
                        "put a T between the two, as in `K1T11`",
                    ));
                }
            }
        }
        Ok(flows)
    }
}

fn form(stream: &Stream) -> Result<(Form, Span)> {
    const ACCURACIES: [&str; 4] = ["TOL", "ATOL", "SSTOL", "SSATOL"];
    let mut advan = None;
    let mut trans = None;
    for word in stream
        .options(Kind::Subroutines)
        .into_iter()
        .filter(|word| word.text != "=")
    {
        let name = word.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = word.text[name.len()..].parse::<usize>().ok();
        match name {
            "ADVAN" => advan = Some((number, word.span)),
            "TRANS" => trans = Some((number, word.span)),
            // The number of `ADVAN=6` or `TOL=6`.
            "" => {
                for (open, _) in advan.iter_mut().chain(&mut trans) {
                    *open = open.or(number);
                }
            }
            _ if name == "SS" || ACCURACIES.contains(&name) => {}
            _ => {
                return Err(word.span.error(
                    format!("`{}` is not supported in $SUBROUTINES", word.text),
                    "routines in Fortran cannot be read, so write the model as abbreviated code",
                ));
            }
        }
    }
    if let Some(record) = stream.records(Kind::Pred).next() {
        return match advan {
            None => Ok((Form::None, record.name)),
            Some((_, span)) => {
                Err(span.error("an ADVAN does not go with $PRED", "use $PK and $ERROR"))
            }
        };
    }
    let (advan, span) = advan.ok_or_else(|| {
        stream.lacks(
            "ADVAN and no $PRED",
            "add a line such as `$SUBROUTINES ADVAN2 TRANS2`",
        )
    })?;
    let (trans, trans_span) = trans.map_or((1, span), |(number, span)| (number.unwrap_or(0), span));
    let mammillary = |has_depot, peripherals| Form::Mammillary {
        has_depot,
        peripherals,
        trans,
    };
    let (form, allowed): (Form, &[usize]) = match advan {
        Some(number @ (1 | 2)) => (mammillary(number == 2, 0), &[1, 2]),
        Some(number @ (3 | 4)) => (mammillary(number == 4, 1), &[1, 3, 4, 5, 6]),
        Some(number @ (11 | 12)) => (mammillary(number == 12, 2), &[1, 4, 6]),
        Some(5 | 7) => (Form::RateConstants, &[1]),
        Some(10) => (Form::MichaelisMenten, &[1]),
        Some(6 | 8 | 9 | 13 | 14 | 15) => (Form::Differential, &[1]),
        _ => return Err(span.error("this ADVAN is not supported", "use one from 1 to 15")),
    };
    if !allowed.contains(&trans) {
        return Err(trans_span.error(
            "this TRANS does not go with the ADVAN",
            format!("use one of {allowed:?}"),
        ));
    }
    Ok((form, span))
}

fn mammillary<'b>(
    has_depot: bool,
    peripherals: usize,
    trans: usize,
    value: &Lookup<'_, 'b>,
) -> Result<Vec<Flow<'b>>> {
    let central = usize::from(has_depot);
    let (elimination, exchanges) = micro_constants(central + 1, peripherals, trans, value)?;
    let mut flows = vec![Flow {
        from: central,
        to: None,
        rate: elimination,
    }];
    if has_depot {
        flows.push(Flow {
            from: 0,
            to: Some(central),
            rate: value(&["KA"])?,
        });
    }
    for (peripheral, [out, back]) in (central + 1..).zip(exchanges) {
        flows.push(Flow {
            from: central,
            to: Some(peripheral),
            rate: out,
        });
        flows.push(Flow {
            from: peripheral,
            to: Some(central),
            rate: back,
        });
    }
    Ok(flows)
}

/// The rate of elimination, and those to and from each peripheral compartment. Names count the
/// compartments from 1, and `central` is the number of that one.
fn micro_constants<'b>(
    central: usize,
    peripherals: usize,
    trans: usize,
    value: &Lookup<'_, 'b>,
) -> Result<(Expr<'b>, Vec<[Expr<'b>; 2]>)> {
    let one = |name: &str| value(&[name]);
    let outer = central + 1..=central + peripherals;
    let back = |number: usize| one(&format!("K{number}{central}"));
    let two_phases = |back: Expr<'b>| {
        let [alpha, beta] = [one("ALPHA")?, one("BETA")?];
        let elimination = alpha * beta / back;
        Ok((elimination, vec![[alpha + beta - back - elimination, back]]))
    };
    match (trans, peripherals) {
        (1, _) => {
            let exchanges =
                outer.map(|number| Ok([one(&format!("K{central}{number}"))?, back(number)?]));
            Ok((
                value(&["K", &format!("K{central}0")])?,
                exchanges.collect::<Result<_>>()?,
            ))
        }
        (2, _) => Ok((one("CL")? / one("V")?, Vec::new())),
        (3, _) => {
            let [volume, flow] = [one("V")?, one("Q")?];
            Ok((
                one("CL")? / volume,
                vec![[flow / volume, flow / (one("VSS")? - volume)]],
            ))
        }
        (4, _) => {
            let volume = one(&format!("V{central}"))?;
            let exchanges = outer.map(|number| {
                let flow = if peripherals == 1 {
                    one("Q")?
                } else {
                    one(&format!("Q{number}"))?
                };
                Ok([flow / volume, flow / one(&format!("V{number}"))?])
            });
            Ok((one("CL")? / volume, exchanges.collect::<Result<_>>()?))
        }
        (5, _) => two_phases((one("AOB")? * one("BETA")? + one("ALPHA")?) / (one("AOB")? + 1.0)),
        (_, 1) => two_phases(back(central + 1)?),
        _ => {
            // The three exponents are the roots of the characteristic polynomial.
            let [alpha, beta, gamma] = [one("ALPHA")?, one("BETA")?, one("GAMMA")?];
            let backs = [back(central + 1)?, back(central + 2)?];
            let exchange = |own: Expr<'b>, other: Expr<'b>| {
                [
                    (alpha - own) * (beta - own) * (gamma - own) / (own * (own - other)),
                    own,
                ]
            };
            Ok((
                alpha * beta * gamma / (backs[0] * backs[1]),
                vec![exchange(backs[0], backs[1]), exchange(backs[1], backs[0])],
            ))
        }
    }
}
