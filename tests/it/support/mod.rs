//! What the tests share: the sample files, access to JSON, assertions, and ways to run the binary.

pub mod case;
mod folder;
#[cfg(unix)]
pub mod session;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

#[cfg(unix)]
pub use folder::BINARY;
pub use folder::Folder;

/// The model's stated accuracy, as a share of a figure.
pub const ACCURACY: f64 = 1e-4;

/// The marrow's floor in the default scenario, in cells.
pub const DEFAULT_FLOOR: f64 = 1e8;

/// A schedule for tests in which the doses do not matter.
pub const ONE_DOSE: &str = "day,drug,amount\n0,cisplatin,30";

/// The path of a file or folder in `tests/data`.
pub fn data(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.join("tests/data").join(name)
}

pub fn read_json(path: &Path) -> Value {
    let text = fs::read_to_string(path).unwrap();
    serde_json::from_str(&text).unwrap()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    let Some(number) = value.as_f64() else {
        panic!("{value} is not a number");
    };
    number
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    let Some(list) = value.as_array() else {
        panic!("{value} is not a list");
    };
    list
}

/// The last regimen on a saved run's front, which leaves the least tumor.
pub fn strongest(run: &Value) -> &Value {
    list(&run["front"]).last().unwrap()
}

/// One figure of each regimen on a saved run's front.
pub fn front_figures(run: &Value, figure: &str) -> Vec<f64> {
    list(&run["front"])
        .iter()
        .map(|regimen| number(&regimen["outcome"][figure]))
        .collect()
}

pub fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MAX, f64::min)
}

/// The median patient's figure, which `stress` gives between a low and a high percentile.
pub fn median_patient(percentiles: &Value) -> f64 {
    number(&percentiles[1])
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

/// Checks that `found` differs from `expected` by less than the share `tolerance` of it.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let error = (found / expected - 1.0).abs();
    assert!(error < tolerance, "{found} for {expected}");
}

/// How far a figure may be from SciPy's, as a share of it: a tenth of the stated accuracy.
const TOLERANCE: f64 = 1e-5;

/// Checks each figure in `expected`, however deep, against the same one in `found`.
pub fn assert_matches(found: &Value, expected: &Value, place: &str) {
    match expected {
        Value::Object(figures) => {
            for (key, figure) in figures {
                assert_matches(&found[key], figure, &format!("{place}, {key}"));
            }
        }
        Value::Array(figures) => {
            for (index, figure) in figures.iter().enumerate() {
                assert_matches(&found[index], figure, place);
            }
        }
        Value::Number(_) => {
            let error = (number(found) - number(expected)).abs();
            let allowed = TOLERANCE * number(expected).abs();
            assert!(error <= allowed, "{place}: {found} for {expected}");
        }
        _ => assert_eq!(found, expected, "{place}"),
    }
}
