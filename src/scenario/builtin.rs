//! The scenarios and the models that are compiled into the program.

struct BuiltIn {
    name: &'static str,
    /// Its file, with the comments.
    text: &'static str,
}

const ALL: &[BuiltIn] = &[
    BuiltIn {
        name: "default",
        text: DEFAULT,
    },
    BuiltIn {
        name: "paper",
        text: include_str!("../../configs/paper.toml"),
    },
    BuiltIn {
        name: "weekly",
        text: include_str!("../../configs/weekly.toml"),
    },
    BuiltIn {
        name: "uncertain",
        text: include_str!("../../configs/uncertain.toml"),
    },
    BuiltIn {
        name: "prudent",
        text: include_str!("../../configs/prudent.toml"),
    },
    BuiltIn {
        name: "frail",
        text: include_str!("../../configs/frail.toml"),
    },
    BuiltIn {
        name: "cost",
        text: include_str!("../../configs/cost.toml"),
    },
    BuiltIn {
        name: "three-drugs",
        text: include_str!("../../configs/three-drugs.toml"),
    },
    BuiltIn {
        name: "docetaxel",
        text: include_str!("../../configs/docetaxel.toml"),
    },
    BuiltIn {
        name: "docetaxel-weekly",
        text: include_str!("../../configs/docetaxel-weekly.toml"),
    },
    BuiltIn {
        name: "martin",
        text: include_str!("../../configs/martin.toml"),
    },
    BuiltIn {
        name: "mercaptopurine",
        text: include_str!("../../configs/mercaptopurine.toml"),
    },
    BuiltIn {
        name: "huo",
        text: include_str!("../../configs/huo.toml"),
    },
    BuiltIn {
        name: "docetaxel-rules",
        text: include_str!("../../configs/docetaxel-rules.toml"),
    },
    BuiltIn {
        name: "prostate",
        text: include_str!("../../configs/prostate.toml"),
    },
];

const MODELS: &[BuiltIn] = &[
    BuiltIn {
        name: "docetaxel",
        text: include_str!("../../configs/models/docetaxel.R"),
    },
    BuiltIn {
        name: "martin",
        text: include_str!("../../configs/models/martin.R"),
    },
    BuiltIn {
        name: "mercaptopurine",
        text: include_str!("../../configs/models/mercaptopurine.R"),
    },
    BuiltIn {
        name: "huo",
        text: include_str!("../../configs/models/huo.R"),
    },
    BuiltIn {
        name: "prostate",
        text: include_str!("../../configs/models/prostate.R"),
    },
];

pub const DEFAULT: &str = include_str!("../../configs/default.toml");

pub fn names() -> Vec<&'static str> {
    ALL.iter().map(|scenario| scenario.name).collect()
}

pub fn text(name: &str) -> Option<&'static str> {
    find(ALL, name)
}

pub fn model_names() -> Vec<&'static str> {
    MODELS.iter().map(|model| model.name).collect()
}

pub fn model_text(name: &str) -> Option<&'static str> {
    find(MODELS, name)
}

fn find(among: &[BuiltIn], name: &str) -> Option<&'static str> {
    among
        .iter()
        .find(|built_in| built_in.name.eq_ignore_ascii_case(name))
        .map(|built_in| built_in.text)
}

/// A built-in scenario and its model, as two files for one folder.
pub struct Unpacked {
    pub scenario: String,
    pub model_file: String,
    pub model: &'static str,
}

/// None if the `scenario`, a built-in one's text, names no model.
pub fn unpacked(scenario: &str) -> Option<Unpacked> {
    let line = |model: &str| format!("\nmodel = \"{model}\"");
    let model = MODELS
        .iter()
        .find(|model| scenario.contains(&line(model.name)))?;
    let model_file = format!("{}.R", model.name);
    Some(Unpacked {
        scenario: scenario.replace(&line(model.name), &line(&model_file)),
        model_file,
        model: model.text,
    })
}
