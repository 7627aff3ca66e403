//! Files as each release wrote them. They are never regenerated: every later release must open
//! them.

use crate::support::{ACCURACY, Folder, assert_contains, assert_near, data, list, number};

fn format_1() -> Folder {
    Folder::copy_of(&data("format-1"))
}

#[test]
fn a_regimen_and_a_schedule_of_format_1_give_their_outcome() {
    let folder = format_1();
    let saved = folder.read_json("regimen.json");
    let saved_tumor = number(&saved["outcome"]["tumor_cells"]);
    for command in [
        "simulate regimen.json",
        "simulate schedule.csv --scenario scenario.toml",
    ] {
        let again = folder.json(command);
        assert_eq!(again["doses"], saved["doses"]);
        assert_eq!(again["scenario"], saved["scenario"]);
        let tumor = number(&again["outcome"]["tumor_cells"]);
        assert_near(tumor, saved_tumor, ACCURACY);
    }
    let again = folder.json("simulate regimen.json");
    assert_eq!(again["safety"], saved["safety"]);
}

#[test]
fn a_run_of_format_1_opens_with_its_decisions() {
    let folder = format_1();
    let saved = folder.read_json("run.json");
    let text = folder.ok("open run.json");
    assert_contains(&text, "pin A");
    assert_contains(&text, "nadir ≥ 12%");
    assert_contains(&text, "with safety, and");

    folder.ok("export run.json --as front --out front.csv");
    let lines = folder.read("front.csv").lines().count();
    assert_eq!(lines, 1 + list(&saved["front"]).len());
}

#[test]
fn a_cohort_of_format_1_opens() {
    let trial = format_1().json("stress regimen.json --cohort patients.csv");
    assert_eq!(trial["patients"], 4);
}

/// `completed.json` is what the first release made of the same file.
#[test]
fn a_partial_scenario_of_format_1_is_completed_as_it_was_at_its_release() {
    let folder = format_1();
    folder.write("partial.toml", "[cohort]");
    folder.write("none.csv", "day,drug,amount");
    let regimen = folder.json("simulate none.csv --scenario partial.toml");
    assert_eq!(regimen["scenario"], folder.read_json("completed.json"));
}

/// The first release saved no replay, so the dashboard runs the search again to get one.
/// The history in its `run.json` ends with iteration 15.
#[cfg(unix)]
mod replay {
    use super::format_1;
    use crate::support::Folder;
    use crate::support::session::Session;

    const HISTORY_ONLY: &str = "only its history is replayed";

    /// The dashboard on the folder's `run.json`, in the Search view.
    fn open_search_view(folder: Folder) -> Session {
        let mut session = Session::start_in(folder, "exec $TAMOSSA open run.json");
        session.expect("done ");
        session.send("8");
        session.expect("Hypervolume by evaluations");
        session
    }

    /// From iteration 14, steps back and forth, and then replays the run to its end.
    fn step_and_replay(session: &mut Session) {
        session.send("[");
        session.expect("iteration 13 ");
        session.send("{");
        session.expect("iteration 3 ");
        // The hypervolume that the file records for it.
        session.expect("HV 0.3545");
        session.send("]");
        session.expect("iteration 4 ");

        session.send("R");
        session.expect("replaying");
        session.expect("done ");
    }

    #[test]
    fn a_run_of_format_1_replays_in_the_dashboard() {
        let mut session = open_search_view(format_1());
        session.send("[");
        // A later release may search differently. The notice then covers the status line.
        session.expect_any(&["iteration 14 ", HISTORY_ONLY]);
        step_and_replay(&mut session);
        session.quit();
    }

    #[test]
    fn a_run_of_format_1_that_does_not_repeat_says_so_and_replays_its_history() {
        let folder = format_1();
        let mut run = folder.read_json("run.json");
        run["seed"] = 99.into();
        folder.write("run.json", run.to_string());

        let mut session = open_search_view(folder);
        session.send("[");
        session.expect(HISTORY_ONLY);
        step_and_replay(&mut session);
        session.quit();
    }
}
