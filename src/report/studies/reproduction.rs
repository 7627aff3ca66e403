//! All of the paper's section 4 on one page, with its tables beside ours.

use serde::Serialize;

use super::paper;
use super::study::{Group, Study};
use crate::report::page::Block;
use crate::study::compare::Comparison;
use crate::study::robustness::Robustness;
use crate::study::trials::Facts;
use crate::study::tune::Tuning;

#[derive(Serialize)]
pub struct Reproduction {
    pub compare: Comparison,
    pub robustness: Robustness,
    pub tune: Tuning,
}

impl Study for Reproduction {
    const NAME: &str = "reproduce";

    /// Those of the last study, which know of any interruption.
    fn facts(&self) -> &Facts {
        &self.tune.facts
    }

    fn blocks(&self, _: bool) -> Vec<Block> {
        let caveat = format!(
            "Tables marked \"paper\" are from {}. It gives no scale for hypervolume or spacing, \
             and its dose range is unknown, so compare orders and trends with it, never absolute \
             values.",
            paper::SOURCE
        );
        let mut blocks = vec![Block::Text(caveat)];
        blocks.extend(self.compare.blocks(true));
        blocks.extend(self.robustness.blocks(true));
        blocks.extend(self.tune.blocks(true));
        blocks
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = self.compare.groups();
        groups.extend(self.robustness.groups());
        groups.extend(self.tune.groups());
        groups
    }
}
