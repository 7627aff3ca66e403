//! What is taken away: CSV, event tables, pages and figures; and the commands that help to get started.

use crate::support::{Folder, list, number, read_json};

#[test]
fn a_regimen_goes_out_in_every_form() {
    let folder = Folder::new();
    folder.write(
        "short.toml",
        "drugs = [{ name = 'docetaxel', infusion_hours = 6 }]",
    );
    folder.write(
        "doses.csv",
        "day,drug,amount\n3,docetaxel,20\n0,cisplatin,12.5\n21,cisplatin,0\n",
    );
    folder.write(
        "regimen.json",
        folder.ok("simulate doses.csv --scenario short.toml --json"),
    );
    let exported = |form: &str| {
        folder.ok(&format!("export regimen.json --as {form} --out out"));
        folder.read("out")
    };
    assert_eq!(
        exported("schedule"),
        "day,drug,amount\n0,cisplatin,12.5\n3,docetaxel,20\n21,cisplatin,0\n"
    );
    assert_eq!(
        exported("events"),
        "ID,TIME,AMT,RATE,CMT,EVID\n1,0,12.5,12.5,1,1\n1,3,20,80,2,1\n"
    );
    let course = exported("trajectory");
    assert!(
        course.starts_with("day,tumor_cells,resistant_cells,sensitive_cells,resists_cisplatin,")
    );
    assert_eq!(
        course.lines().count(),
        1 + list(&read_json(&folder.path("regimen.json"))["trajectory"]["day"]).len()
    );
    assert_eq!(exported("html").matches("<svg").count(), 4);
}

#[test]
fn a_run_gives_its_front_and_a_page_that_needs_nothing_else() {
    let folder = Folder::new();
    let run = folder.json("run --seed 7 --evaluations 900 --out run.json");
    folder.ok("export run.json --as front --out front.csv");
    let tumors: Vec<f64> = folder
        .read("front.csv")
        .lines()
        .skip(1)
        .map(|row| row.split(',').nth(1).unwrap().parse().unwrap())
        .collect();
    assert_eq!(
        tumors,
        list(&run["front"])
            .iter()
            .map(|point| number(&point["outcome"]["tumor_cells"]))
            .collect::<Vec<_>>()
    );

    folder.ok("report run.json --svg figures");
    let page = folder.read("run.html");
    assert!(
        [
            "seed 7",
            env!("CARGO_PKG_VERSION"),
            "not clinical advice",
            "quiescence_rate"
        ]
        .iter()
        .all(|part| page.contains(part))
    );
    assert!(
        ["src=", "href=", "url(", "NaN"]
            .iter()
            .all(|part| !page.contains(part))
    );
    for figure in [
        "front",
        "convergence",
        "schedule-balanced",
        "tumor",
        "marrow",
    ] {
        assert!(
            page.contains(&folder.read(&format!("figures/{figure}.svg"))),
            "{figure}"
        );
    }
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let (folder, help) = (Folder::new(), Folder::new().ok("--help"));
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    let completions = folder.ok("completions bash");
    assert!(commands.len() > 10 && help.contains("Examples:"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            folder
                .ok(&format!("{command} --help"))
                .contains(&format!("Example:\n  tamossa {command} ")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn init_writes_each_built_in_scenario_with_its_comments() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/configs"))
        .unwrap()
        .map(Result::unwrap)
    {
        let name = entry
            .path()
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned();
        folder.ok(&format!("init {name} --force"));
        assert_eq!(
            folder.read("scenario.toml"),
            std::fs::read_to_string(entry.path()).unwrap()
        );
        assert_eq!(
            folder.ok("check scenario.toml"),
            folder.ok(&format!("check {name}"))
        );
        assert!(folder.ok("init --help").contains(&name));
    }
}
