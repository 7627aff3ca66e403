//! Released files with random damage: each is read or refused, and none crashes the binary.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Folder, ONE_DOSE, data};

/// A released file, and a command that reads it under the name `file`.
#[derive(Clone, Debug)]
struct Sample {
    name: &'static str,
    command: &'static str,
}

const SAMPLES: &[Sample] = &[
    Sample {
        name: "run.json",
        command: "report file --out page.html",
    },
    Sample {
        name: "regimen.json",
        command: "simulate file --json",
    },
    Sample {
        name: "schedule.csv",
        command: "simulate file --json",
    },
    Sample {
        name: "scenario.toml",
        command: "check file",
    },
    Sample {
        name: "patients.csv",
        command: "stress doses.csv --cohort file --json",
    },
];

/// What is put into a file to damage it.
const SCRAPS: &[&[u8]] = &[
    b"", b"-", b"9", b"e9", b"e-320", b"\"", b",", b";", b"\n", b"\0", b"\xff", b"[", b"}",
    b"null", b"0.0", b"nan",
];

/// At some place, a scrap takes the place of a few bytes.
#[derive(Clone, Debug)]
pub struct Damage {
    place: Index,
    bytes_lost: usize,
    scrap: &'static [u8],
}

impl Damage {
    pub fn apply(&self, bytes: &mut Vec<u8>) {
        let start = self.place.index(bytes.len());
        let end = bytes.len().min(start + self.bytes_lost);
        bytes.splice(start..end, self.scrap.iter().copied());
    }
}

pub fn any_damage() -> impl Strategy<Value = Damage> {
    let parts = (any::<Index>(), 0..4_usize, select(SCRAPS));
    parts.prop_map(|(place, bytes_lost, scrap)| Damage {
        place,
        bytes_lost,
        scrap,
    })
}

/// JSON writes a number that is not finite as null. The bare word may also have landed in a name.
fn has_null_value(json: &str) -> bool {
    let spellings = [":null", ": null", "[null", ",null"];
    spellings.iter().any(|null| json.contains(null))
}

/// The same cases on every run, so that a failure repeats without a file that records it.
pub fn repeatable() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn a_damaged_file_is_read_or_refused_but_never_crashes(
        sample in select(SAMPLES),
        damages in prop::collection::vec(any_damage(), 1..4),
    ) {
        let mut bytes = fs::read(data("format-1").join(sample.name)).unwrap();
        for damage in damages {
            damage.apply(&mut bytes);
        }
        let folder = Folder::new();
        folder.write("file", bytes);
        folder.write("doses.csv", ONE_DOSE);

        let output = folder.run(sample.command);
        let is_read_or_refused = output.status == 0 || output.status == 2;
        prop_assert!(is_read_or_refused, "{}", output.err);
        if sample.command.ends_with("--json") {
            prop_assert!(!has_null_value(&output.out), "{}", output.err);
        }
    }
}
