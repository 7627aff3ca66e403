//! All of the paper's section 4 on one page. For its own model, its tables stand beside ours.

use serde::Serialize;

use super::paper;
use super::study::{Group, Study};
use crate::report::page::Block;
use crate::study::compare::Comparison;
use crate::study::replicates::Facts;
use crate::study::robustness::Robustness;
use crate::study::tune::Tuning;

#[derive(Serialize)]
pub struct Reproduction {
    pub compare: Comparison,
    /// None for a model that has nothing to change.
    pub robustness: Option<Robustness>,
    pub tune: Tuning,
}

impl Study for Reproduction {
    const NAME: &str = "reproduce";

    /// Those of the last study, which know of any interruption.
    fn facts(&self) -> &Facts {
        &self.tune.facts
    }

    fn blocks(&self, _: bool) -> Vec<Block> {
        let with_paper = self.facts().scenario.format() == 1;
        let mut blocks = vec![Block::Text(caveat(with_paper))];
        blocks.extend(self.compare.blocks(with_paper));
        if let Some(robustness) = &self.robustness {
            blocks.extend(robustness.blocks(with_paper));
        }
        blocks.extend(self.tune.blocks(with_paper));
        blocks
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = self.compare.groups();
        groups.extend(self.robustness.iter().flat_map(Study::groups));
        groups.extend(self.tune.groups());
        groups
    }
}

fn caveat(with_paper: bool) -> String {
    let source = paper::SOURCE;
    if with_paper {
        format!(
            "Tables marked \"paper\" are from {source}. It gives no scale for hypervolume or \
             spacing, and its dose range is unknown, so compare orders and trends with it, never \
             absolute values."
        )
    } else {
        format!(
            "These are the experiments of {source}, on this scenario's model. The paper's own \
             results are not comparable with them, and are left out."
        )
    }
}
