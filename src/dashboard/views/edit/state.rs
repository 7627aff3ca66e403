//! An edit, and those before it.

use std::sync::Arc;

use crate::scenario::{Regimen, Scenario};

/// So many edits can be undone. Older ones are forgotten, which bounds their memory.
const MAX_UNDO: usize = 200;
/// An edited regimen, and the one that it started as. Their doses match one for one, in order of
/// drug and day.
#[derive(Clone)]
pub struct Edit {
    pub original: Arc<Regimen>,
    pub regimen: Arc<Regimen>,
}

impl Edit {
    /// The same doses or choices in another scenario, if that allows them.
    pub fn in_scenario(&self, scenario: &Scenario) -> Option<Self> {
        Some(Self {
            original: Arc::new(self.original.in_scenario(scenario)?),
            regimen: Arc::new(self.regimen.in_scenario(scenario)?),
        })
    }
}

#[derive(Default)]
pub struct Editing {
    pub edit: Option<Edit>,
    pub undo: Vec<Option<Edit>>,
    /// What is under the cursor, as an index into the regimen's doses or its protocol's choices.
    pub row: usize,
}

impl Editing {
    /// Whatever is replaced can be brought back, even an edit left by moving along the front.
    pub fn replace(&mut self, edit: Option<Edit>) {
        if edit.is_none() && self.edit.is_none() {
            return;
        }
        let replaced = std::mem::replace(&mut self.edit, edit);
        self.undo.push(replaced);
        if self.undo.len() > MAX_UNDO {
            self.undo.remove(0);
        }
    }

    /// The amount that the dose under the cursor had before the edits.
    pub fn original_amount(&self) -> Option<f64> {
        let edit = self.edit.as_ref()?;
        let dose = edit.original.doses.get(self.row)?;
        Some(dose.amount)
    }
}
