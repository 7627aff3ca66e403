//! The models of a script, and which of them is meant.

use crate::files::list::listed;
use crate::model::equations::language::error::{Result, SourceError, Span, nearest};
use crate::model::equations::language::syntax::Statement;

const MAX_MODELS: usize = 200;

#[derive(Default)]
pub struct Models<'t> {
    /// In the order of the script.
    pub all: Vec<Model<'t>>,
    /// One that is stated outside them all.
    pub time_unit: Option<String>,
    /// The changes that cannot be followed, such as those to a fit.
    pub passed_over: Vec<Span>,
}

pub struct Model<'t> {
    /// What it is assigned to.
    pub name: Option<&'t str>,
    pub span: Span,
    pub origin: Origin<'t>,
    /// Whether it is made from another within braces, which R may never enter.
    pub is_conditional: bool,
    pub ini: Option<Vec<Statement<'t>>>,
    pub time_unit: Option<String>,
    pub changes: Vec<Change<'t>>,
}

pub enum Origin<'t> {
    Block(Vec<Statement<'t>>),
    /// A mistake in it matters only if it is the one that is meant.
    String(Result<Vec<Statement<'t>>>),
    /// By changing the one at this place.
    From(usize),
}

/// The arguments of a call that a model is piped to.
#[derive(Clone)]
pub enum Change<'t> {
    Ini(Vec<Statement<'t>>),
    Model(Vec<Statement<'t>>),
    Update(Vec<Statement<'t>>),
    Unsupported(SourceError),
}

/// One model, with all that has led to it.
pub struct Picked<'t> {
    pub ini: Vec<Statement<'t>>,
    pub equations: Vec<Statement<'t>>,
    /// In order.
    pub changes: Vec<Change<'t>>,
    /// Where its equations begin.
    pub span: Span,
    pub time_unit: Option<String>,
    /// What the user should know of the script's other models.
    pub note: Option<String>,
    /// Where a change is made that R may not keep.
    pub doubtful_change: Option<Span>,
}

impl Model<'_> {
    pub fn is_original(&self) -> bool {
        !matches!(self.origin, Origin::From(_))
    }

    fn is_string(&self) -> bool {
        matches!(self.origin, Origin::String(_))
    }

    fn is_update(&self) -> bool {
        !self.is_original()
            && self
                .changes
                .iter()
                .all(|change| matches!(change, Change::Update(_)))
    }
}

impl<'t> Models<'t> {
    /// Returns its place.
    pub fn add(&mut self, model: Model<'t>) -> Result<usize> {
        if self.all.len() == MAX_MODELS {
            return Err(model.span.error(
                format!("the script has more than {MAX_MODELS} models"),
                "keep the one that you need",
            ));
        }
        self.all.push(model);
        Ok(self.all.len() - 1)
    }

    pub fn latest(&self) -> Option<usize> {
        self.all.len().checked_sub(1)
    }

    /// What the name stands for at this point of the script.
    pub fn named(&self, name: &str) -> Option<usize> {
        self.all.iter().rposition(|model| model.name == Some(name))
    }

    /// The one with the label `wanted`, or else the only one that there can be.
    pub fn pick(&self, wanted: Option<&str>) -> Result<Picked<'t>> {
        let Some(first) = self.all.first() else {
            let fix = "put the equations between `model({` and `})`, as for nlmixr2; or give a NONMEM control stream";
            return Err(Span::default().error("there is no `model({ })` block", fix));
        };
        let labels = self.labels();
        let names: Vec<&str> = labels.iter().map(|(_, label)| label.as_str()).collect();
        if let Some(wanted) = wanted {
            let Some((place, _)) = labels.iter().find(|(_, label)| label == wanted.trim()) else {
                return Err(first.span.error(
                    format!("the script has no model `{wanted}`"),
                    nearest(wanted, &names, "check its name"),
                ));
            };
            return self.model_at(*place);
        }
        let candidates = self.candidates();
        let mut picked = if let [only] = candidates[..] {
            self.model_at(only)?
        } else {
            let fix = format!(
                "pick one, as in `--model-name {0}`, or `model_name = \"{0}\"` in a scenario",
                names[0]
            );
            let second = candidates
                .get(1)
                .map_or(first.span, |&place| self.all[place].span);
            return Err(second.error(
                format!("the script has several models: {}", listed(&names)),
                fix,
            ));
        };
        let is_doubtful = |model: &&Model| {
            let is_change = !model.is_original() && !model.is_update();
            is_change && (model.name.is_none() || model.is_conditional)
        };
        picked.doubtful_change = self
            .lineage(candidates[0])
            .find(is_doubtful)
            .map(|model| model.span);
        // Without a name, every `update()` counts, whatever it is assigned to.
        let updates = self.all[candidates[0] + 1..]
            .iter()
            .filter(|model| model.is_update());
        picked
            .changes
            .extend(updates.flat_map(|model| model.changes.clone()));
        if labels.len() > 1 {
            let others = listed(&names);
            picked.note = Some(format!(
                "the model in braces is read, with the changes that the script makes to it; `model_name` picks one of: {others}"
            ));
        }
        Ok(picked)
    }

    /// The place and the label of each that can be picked. Of several with one name, the second is `name#2`.
    fn labels(&self) -> Vec<(usize, String)> {
        let mut labels = Vec::new();
        let mut stems = Vec::new();
        for place in (0..self.all.len()).filter(|&place| !self.is_replaced(place)) {
            let stem = self
                .lineage(place)
                .find_map(|model| model.name)
                .unwrap_or("model");
            stems.push(stem);
            let count = stems.iter().filter(|&&earlier| earlier == stem).count();
            labels.push((
                place,
                if count == 1 {
                    stem.to_owned()
                } else {
                    format!("{stem}#{count}")
                },
            ));
        }
        labels
    }

    /// As after `mod <- mod |> ini(ka = 2)`.
    fn is_replaced(&self, place: usize) -> bool {
        self.all.iter().any(|model| {
            let is_made_from_it = matches!(model.origin, Origin::From(base) if base == place);
            is_made_from_it
                && model.name.is_some()
                && model.name == self.all[place].name
                && !model.is_conditional
        })
    }

    /// A change that is given no name of its own stands for its model, also by way of a copy.
    fn is_superseded(&self, place: usize) -> bool {
        let supersedes = |(later, model): (usize, &Model)| {
            let is_made_from_it = matches!(model.origin, Origin::From(base) if base == place);
            let has_own_name = model.name.is_some() && model.name != self.all[place].name;
            is_made_from_it && !has_own_name && (!model.is_update() || self.is_superseded(later))
        };
        self.all.iter().enumerate().any(supersedes)
    }

    /// Those that may be meant if none is named.
    fn candidates(&self) -> Vec<usize> {
        let has_block = self
            .all
            .iter()
            .any(|model| matches!(model.origin, Origin::Block(_)));
        let is_candidate = |&place: &usize| {
            let model = &self.all[place];
            !(self.is_superseded(place) || model.is_update() || (has_block && model.is_string()))
        };
        (0..self.all.len()).filter(is_candidate).collect()
    }

    /// The model at `place`, and then each that it was made from.
    fn lineage(&self, place: usize) -> impl Iterator<Item = &Model<'t>> {
        std::iter::successors(Some(&self.all[place]), |model| match model.origin {
            Origin::From(base) => Some(&self.all[base]),
            _ => None,
        })
    }

    fn model_at(&self, place: usize) -> Result<Picked<'t>> {
        let mut lineage: Vec<&Model> = self.lineage(place).collect();
        lineage.reverse();
        let original = lineage[0];
        let equations = match &original.origin {
            Origin::Block(statements) => statements.clone(),
            Origin::String(statements) => statements.clone()?,
            Origin::From(_) => Vec::new(),
        };
        if equations.is_empty() {
            return Err(original
                .span
                .error("the model is empty", "write its equations in this block"));
        }
        Ok(Picked {
            ini: original.ini.clone().unwrap_or_default(),
            equations,
            changes: lineage
                .iter()
                .flat_map(|model| model.changes.clone())
                .collect(),
            span: original.span,
            time_unit: original.time_unit.clone().or(self.time_unit.clone()),
            note: None,
            doubtful_change: None,
        })
    }
}
