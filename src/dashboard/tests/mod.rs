//! The dashboard without a terminal: keys go in, and state and screens come out.

mod answering;
mod drawing;
mod editing;
mod keys;
mod manners;
mod patients;
mod protocols;
mod reloading;
mod replaying;
mod rig;
mod saving;
mod selecting;
mod setting_up;

use crate::dashboard::tab::Tab;
use rig::Rig;

#[test]
fn screens() {
    let mut rig = Rig::started("default");
    insta::assert_snapshot!("searching", rig.advance(6).screen(80, 24));
    insta::assert_snapshot!("large", rig.keys("x").screen(200, 60));
    rig.keys("mpa4k");
    for tab in Tab::NUMBERED {
        insta::assert_snapshot!(
            tab.title().to_lowercase(),
            rig.keys(&tab.key().to_string()).screen(80, 24)
        );
    }
    insta::assert_snapshot!("help", rig.keys("1?").screen(80, 24));
}
