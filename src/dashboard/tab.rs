//! The views, in the order of their tabs.

use strum::Display;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
pub enum Tab {
    Front,
    Course,
    Compare,
    Edit,
    Map,
    Table,
    Cohort,
    Search,
    Race,
    Setup,
    /// Only with a patient's data.
    Patient,
}

impl Tab {
    /// Those that every scenario has.
    pub const NUMBERED: [Self; 10] = [
        Self::Front,
        Self::Course,
        Self::Compare,
        Self::Edit,
        Self::Map,
        Self::Table,
        Self::Cohort,
        Self::Search,
        Self::Race,
        Self::Setup,
    ];

    pub fn title(self) -> String {
        self.to_string()
    }

    /// The key that shows it: 1 to 9 and then 0, as on a keyboard, and `i` for the individual.
    pub fn key(self) -> char {
        if self == Self::Patient {
            return 'i';
        }
        let number = self as u8 + 1;
        char::from(b'0' + number % 10)
    }

    /// The tab so many `steps` to the right among `tabs`. After the last comes the first.
    pub fn turned(self, steps: isize, tabs: &[Self]) -> Self {
        let place = tabs.iter().position(|&tab| tab == self).unwrap_or(0);
        tabs[(place as isize + steps).rem_euclid(tabs.len() as isize) as usize]
    }
}
