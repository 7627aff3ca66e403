//! The figures that the paper reports, to stand beside ours.

use super::ends::End;
use crate::files::table::Table;
use crate::report::page::Block;

pub const SOURCE: &str = "Huo, Liang and Huo, Appl. Sci. 2024, 14, 4478";

const ALGORITHMS: [&str; 6] = [
    "TA-MOSSA",
    "NSGA-II",
    "MOPSO",
    "Two_Arch2",
    "C-TAEA-II",
    "MOSSA",
];
const CONDITIONS: [&str; 3] = ["original", "+10%", "-10%"];
const FIGURES: [&str; 7] = [
    "Tumor left",
    "Tumor left, %",
    "Marrow damage",
    "Marrow nadir",
    "Marrow mean",
    "Mean cisplatin",
    "Mean docetaxel",
];

const MILD_TITLE: &str = "mild (tumor counts corrected to e11)";

/// The hypervolumes of Table 3.
pub const L16: [f64; 16] = [
    0.77660, 0.82459, 0.83995, 0.83314, 0.79048, 0.80367, 0.83395, 0.82219, 0.79429, 0.79779,
    0.86135, 0.81115, 0.80326, 0.80813, 0.86623, 0.78296,
];

/// Each of `rows` has its cells apart by spaces, as printed.
fn table(number: u32, title: &str, columns: &[&str], labels: &[&str], rows: &[&str]) -> Block {
    let mut header = vec![""];
    header.extend(columns);
    let mut table = Table::new(format!("Paper, Table {number}: {title}"), header);
    for (label, row) in labels.iter().zip(rows) {
        table.row(*label, row.split(' '));
    }
    Block::Table(format!("paper-table-{number}"), table)
}

pub fn response() -> Block {
    let rows = [
        "0.8186 0.8186 0.8061",
        "0.8126 0.8126 0.8231",
        "0.8161 0.8161 0.8161",
        "0.8151 0.8151 0.8170",
        "0.0060 0.0060 0.0170",
        "3 3 2",
    ];
    table(
        4,
        "as printed",
        &["iterations", "population", "penalty_factor"],
        &["level 1", "level 2", "level 3", "level 4", "delta", "rank"],
        &rows,
    )
}

pub fn measures() -> Block {
    let rows = [
        "0.85182 0.83819 0.72816 0.82386 0.82174 0.70734",
        "0.23518 0.30864 0.35115 0.27281 0.29388 0.33472",
    ];
    table(
        5,
        "means of 30 runs",
        &ALGORITHMS,
        &["Hypervolume", "Spacing"],
        &rows,
    )
}

/// The aggressive regimens or the mild ones of the six algorithms.
pub fn ends(end: End) -> Block {
    let aggressive = [
        "4.304e10 5.437e10 5.911e10 4.694e10 5.489e10 6.176e10",
        "4.30 5.44 5.91 4.69 5.49 6.18",
        "7.689e10 6.898e10 6.956e10 7.151e10 6.273e10 6.476e10",
        "1.007e8 1.753e8 1.529e8 1.232e8 1.824e8 1.966e8",
        "2.777e8 3.522e8 3.467e8 3.281e8 4.105e8 3.918e8",
        "4.904 4.643 4.307 4.238 4.815 4.544",
        "5.668 4.485 4.883 5.419 3.810 4.014",
    ];
    let mild = [
        "2.864e11 2.080e11 1.861e11 2.684e11 1.756e11 1.410e11",
        "28.64 20.80 18.61 26.84 17.56 14.10",
        "2.897e10 3.711e10 3.833e10 3.038e10 3.352e10 4.197e10",
        "6.116e8 4.455e8 4.644e8 5.807e8 4.371e8 4.362e8",
        "7.277e8 6.517e8 6.405e8 7.145e8 6.847e8 6.058e8",
        "1.909 2.255 2.499 1.966 2.602 2.983",
        "1.973 2.417 2.296 2.040 2.017 2.536",
    ];
    match end {
        End::Aggressive => table(6, "aggressive", &ALGORITHMS, &FIGURES, &aggressive),
        End::Mild => table(7, MILD_TITLE, &ALGORITHMS, &FIGURES, &mild),
    }
}

// The rows of Table 8, which our own table has too.
pub const PROLIFERATING_REMOVED: &str = "Proliferating cells removed, %";
pub const QUIESCENT_REMOVED: &str = "Quiescent cells removed, %";
pub const FINAL_MARROW: &str = "Marrow at the end";

pub fn reductions() -> Block {
    let rows = [
        "95.87 72.2 92.95 72.40",
        "95.65 60.4 89.44 60.50",
        "1.973e8 1.002e8 1.352e8 1.0092e8",
    ];
    table(
        8,
        "its model and three that it cites",
        &["paper", "[20]", "[22]", "[42]"],
        &[PROLIFERATING_REMOVED, QUIESCENT_REMOVED, FINAL_MARROW],
        &rows,
    )
}

pub fn changed_measures() -> Block {
    let rows = ["0.85182 0.83819 0.72816", "0.23518 0.30864 0.35115"];
    table(
        9,
        "a repeat of three columns of its Table 5",
        &CONDITIONS,
        &["Hypervolume", "Spacing"],
        &rows,
    )
}

pub fn changed_ends(end: End) -> Block {
    let aggressive = [
        "4.304e10 4.956e10 4.192e10",
        "4.30 4.50 4.66",
        "7.688e10 7.650e10 7.370e10",
        "1.008e8 1.005e8 1.013e8",
        "2.777e8 2.817e8 3.070e8",
        "4.904 4.922 4.931",
        "5.668 5.727 5.137",
    ];
    let mild = [
        "2.863e11 3.154e11 2.593e11",
        "28.64 31.54 25.93",
        "2.897e10 2.737e10 3.001e10",
        "6.116e8 6.235e8 6.043e8",
        "7.277e8 7.596e8 7.055e8",
        "1.908 1.929 1.904",
        "1.973 1.941 1.954",
    ];
    match end {
        End::Aggressive => table(10, "aggressive", &CONDITIONS, &FIGURES, &aggressive),
        End::Mild => table(11, MILD_TITLE, &CONDITIONS, &FIGURES, &mild),
    }
}

#[cfg(test)]
mod tests {
    use crate::study::tune::response;

    /// The paper's own Table 4 follows from its Table 3 for the iterations, but not for the
    /// population.
    #[test]
    fn the_response_table_of_the_papers_results() {
        let factors = response(&super::L16);
        let [iterations, population, penalty] = factors.as_slice() else {
            panic!("the design has three factors");
        };
        assert_eq!(
            iterations.means.map(|mean| format!("{mean:.4}")),
            ["0.8186", "0.8126", "0.8161", "0.8151"]
        );
        assert_eq!(population.rank, 1);
        assert_eq!(population.best_level, 150.0);
        assert_eq!(penalty.best_level, 0.2);
        assert_eq!(format!("{:.4}", penalty.means[1]), "0.8231");
    }
}
