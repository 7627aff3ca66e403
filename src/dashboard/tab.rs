//! The views, in the order of their tabs.

use strum::{Display, EnumCount, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumCount, VariantArray)]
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
}

impl Tab {
    /// The variants as an array, so that a loop gets them by value.
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().expect("all are counted");

    pub fn title(self) -> String {
        self.to_string()
    }

    /// The key that shows it: 1 to 9 and then 0, as on a keyboard.
    pub fn digit(self) -> char {
        let number = self as u8 + 1;
        char::from(b'0' + number % 10)
    }

    /// The tab so many `steps` to the right. After the last comes the first.
    pub fn turned(self, steps: isize) -> Self {
        let index = (self as isize + steps).rem_euclid(Self::COUNT as isize);
        Self::ALL[index as usize]
    }
}
