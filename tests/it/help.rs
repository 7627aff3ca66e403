//! What helps to get started: help pages, completions and `init`.

use std::fs;

use crate::support::{Folder, assert_contains};

/// The names in the section "Commands" of a help page.
fn listed_commands(help: &str) -> Vec<&str> {
    let (_, section) = help.split_once("Commands:\n").unwrap();
    let mut commands = Vec::new();
    for line in section.lines() {
        if line.is_empty() {
            break;
        }
        let continues_a_description = line.starts_with("   ");
        if !continues_a_description {
            commands.push(line.split_whitespace().next().unwrap());
        }
    }
    commands
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let help = folder.ok("--help");
    let commands = listed_commands(&help);
    assert!(commands.len() > 10);
    assert_contains(&help, "Examples:");

    let completions = folder.ok("completions bash");
    for command in commands {
        if command == "help" {
            continue;
        }
        let own_help = folder.ok(&format!("{command} --help"));
        assert_contains(&own_help, &format!("Example:\n  tamossa {command} "));
        assert!(completions.contains(command), "{command}");
    }
}

#[test]
fn init_writes_each_built_in_scenario_with_its_comments() {
    let folder = Folder::new();
    let help = folder.ok("init --help");
    let configs = concat!(env!("CARGO_MANIFEST_DIR"), "/configs");
    for entry in fs::read_dir(configs).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            continue;
        }
        let name = path.file_stem().unwrap().to_str().unwrap();
        let original = fs::read_to_string(&path).unwrap();

        folder.ok(&format!("init {name} --force"));
        // It names the model's file where the original names a built-in model.
        let written = folder.read("scenario.toml").replace(".R\"", "\"");
        assert_eq!(written, original);
        assert_eq!(
            folder.ok("check scenario.toml"),
            folder.ok(&format!("check {name}"))
        );
        assert_contains(&help, name);
    }
}

#[test]
fn the_manual_page_is_current_and_has_every_command() {
    let folder = Folder::new();
    let page = folder.ok("man");
    let kept = include_str!("../../docs/tamossa.1");
    assert!(page == kept, "renew it: cargo run -- man > docs/tamossa.1");
    for command in listed_commands(&folder.ok("--help")) {
        let heading = format!("TAMOSSA {}", command.to_uppercase());
        assert!(command == "help" || page.contains(&heading), "{command}");
    }
}
