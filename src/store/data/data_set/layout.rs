//! Which cell of a line is which item of `$INPUT`.
//!
//! NONMEM goes by position alone. So does this, for the file that `$DATA` names and for any that
//! looks like it. In a table with other columns, or in another order, the headings count.

use std::path::Path;

use super::lines::Header;
use crate::files::list::listed;
use crate::files::sheet::name_and_unit;
use crate::model::equations::data_set::{DataSet, Item};

/// A column with one of these headings is never taken for another.
const RESERVED: [&str; 8] = ["AMT", "RATE", "SS", "II", "ADDL", "CMT", "EVID", "MDV"];

pub struct Layout {
    /// Those of the data set, and then any further columns of the file.
    pub items: Vec<Item>,
    /// Of each one's cell in a line.
    pub places: Vec<Option<usize>>,
    pub warnings: Vec<String>,
}

impl Layout {
    pub fn by_position(data_set: &DataSet) -> Self {
        let places =
            (0..data_set.items.len()).map(|item| (item < data_set.columns).then_some(item));
        Self {
            items: data_set.items.clone(),
            places: places.collect(),
            warnings: Vec::new(),
        }
    }

    /// `names` are what the header's cells stand for. None for a table without DV, such as a clinic's sheet.
    pub fn of(data_set: &DataSet, file: &Path, header: &Header, names: &[String]) -> Option<Self> {
        if data_set.is_named(file) {
            return Some(Self::by_position(data_set));
        }
        let by_name = Self::by_name(data_set, names);
        let read: Vec<usize> = (0..data_set.columns)
            .filter(|&item| !data_set.items[item].is_dropped)
            .collect();
        let (agreeing, others): (Vec<usize>, Vec<usize>) = read
            .iter()
            .partition(|&&item| by_name.places[item] == Some(item));
        let is_stranger = |&item: &usize| {
            names.get(item).is_some_and(|name| {
                let is_reserved = RESERVED
                    .iter()
                    .any(|reserved| name.eq_ignore_ascii_case(reserved));
                !is_reserved && data_set.items.iter().all(|known| !known.is_called(name))
            })
        };
        // A column that is missing or added moves all that follow it, and leaves none of them in place.
        let is_moved = |&&item: &&usize| {
            by_name.places[item].is_some() && !data_set.items[item].is_called("DV")
        };
        let mut layout = if 2 * agreeing.len() > read.len()
            && others.iter().all(is_stranger)
            && !others.iter().any(|item| is_moved(&item))
            && !others.is_empty()
        {
            let mut layout = Self::by_position(data_set);
            let pairs = others.iter().map(|&item| {
                format!(
                    "`{}` is read as {}",
                    names[item], data_set.items[item].names[0]
                )
            });
            layout.warnings.push(format!("The columns count by their order, as in NONMEM, so {}. If that is wrong, head them as $INPUT does.", listed(&pairs.collect::<Vec<_>>())));
            layout
        } else {
            by_name.place_of("DV")?;
            by_name
        };
        let with_units: Vec<&&str> = header
            .cells
            .iter()
            .filter(|cell| name_and_unit(cell).1.is_some())
            .collect();
        if !with_units.is_empty() {
            layout.warnings.push(format!(
                "The units in these headings are taken for the model's, and not converted: {}.",
                listed(&with_units)
            ));
        }
        Some(layout)
    }

    fn by_name(data_set: &DataSet, names: &[String]) -> Self {
        let mut layout = Self {
            items: data_set.items.clone(),
            places: vec![None; data_set.items.len()],
            warnings: Vec::new(),
        };
        // Of `LNDV=DV` and `DV=DROP`, the first is the column LNDV if the file has one.
        let mut order: Vec<usize> = (0..layout.items.len()).collect();
        order.sort_by_key(|&item| layout.items[item].is_dropped);
        for item in order {
            let mut own: Vec<&String> = layout.items[item].names.iter().collect();
            own.sort_by_key(|name| name.eq_ignore_ascii_case("DV"));
            let is_free = |place: &usize| !layout.places.contains(&Some(*place));
            let place_of = |name: &String| {
                (0..names.len())
                    .filter(is_free)
                    .find(|&place| names[place].eq_ignore_ascii_case(name))
            };
            layout.places[item] = own.into_iter().find_map(place_of);
        }
        for (place, name) in names.iter().enumerate() {
            let is_dropped = data_set
                .items
                .get(place)
                .is_some_and(|item| item.names.is_empty());
            if !layout.places.contains(&Some(place)) && !name.is_empty() {
                layout.items.push(Item {
                    names: vec![name.clone()],
                    is_dropped,
                });
                layout.places.push(Some(place));
            }
        }
        layout
    }

    /// The first item of this name that the file has, unless it is dropped.
    pub fn item_called(&self, name: &str) -> Option<usize> {
        (0..self.items.len()).find(|&item| !self.items[item].is_dropped && self.has(item, name))
    }

    /// The same, dropped or not.
    pub fn any_called(&self, name: &str) -> Option<usize> {
        self.item_called(name)
            .or_else(|| (0..self.items.len()).find(|&item| self.has(item, name)))
    }

    fn has(&self, item: usize, name: &str) -> bool {
        self.places[item].is_some() && self.items[item].is_called(name)
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.places[self.item_called(name)?]
    }
}
