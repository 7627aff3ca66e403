//! `check` and `init` for a model's file, which need no scenario.

use std::path::{Component, Path, PathBuf};

use color_eyre::Result;

use super::disk::Disk;
use super::{args, console};
use crate::files::{InputError, Notes, printable, text};
use crate::model::equations::definition::Definition;
use crate::scenario::format2::source::Source;
use crate::scenario::{BareModel, Record};
use crate::store::data::DataFile;

use crate::model::equations::language;
use crate::report::model::model_text;
use crate::scenario::format2::draft::{Dosing, Draft};
use crate::scenario::format2::keys::MAX_MODEL_MEGABYTES;

const EXTENSIONS: [&str; 4] = ["r", "mod", "ctl", "nmctl"];

impl args::Variant {
    fn source(&self, path: &Path, notes: &mut Notes) -> Result<Source, InputError> {
        Source::of_file(
            path,
            self.model_name.as_deref(),
            self.estimates.as_deref(),
            notes,
        )
    }

    pub fn model(&self, path: &Path, notes: &mut Notes) -> Result<BareModel, InputError> {
        BareModel::new(self.source(path, notes)?, self.time_unit.as_deref(), notes)
    }

    /// A scenario says these things itself.
    pub fn refuse(&self) -> Result<(), InputError> {
        let flags = [
            ("--model-name", "model_name", &self.model_name),
            ("--estimates", "estimates", &self.estimates),
            ("--time-unit", "time_unit", &self.time_unit),
        ];
        match flags.into_iter().find(|(.., value)| value.is_some()) {
            Some((flag, key, _)) => Err(InputError::at(
                flag,
                format!("goes with a model's file; in a scenario, write `{key} = ` under `model`"),
            )),
            None => Ok(()),
        }
    }
}

/// By its extension, or else by what it holds. A pipe is not looked into, since that empties it.
pub fn is_model(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    if EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
    {
        return true;
    }
    path.is_file()
        && !extension.eq_ignore_ascii_case("toml")
        && text::read(path, MAX_MODEL_MEGABYTES, &mut Notes::new())
            .is_ok_and(|text| language::is_model(&text))
}

pub fn check(args: &args::Check) -> Result<()> {
    let model = Disk::default().read(|notes| args.variant.model(&args.scenario, notes))?;
    console::print(&model_text(&model.specification.definition))
}

pub fn init(args: &args::Init) -> Result<()> {
    let path = Path::new(&args.name);
    let out = args.out.as_deref().unwrap_or(Path::new("scenario.toml"));
    let mut disk = Disk::default();
    let model = disk.read(|notes| args.variant.model(path, notes))?;
    disk.check_output(out)?;
    if out.is_file() && !args.force {
        let problem = "exists; choose another name with --out, or overwrite it with --force";
        return Err(InputError::new(problem).in_file(out).into());
    }
    let dosing = if args.protocol {
        Dosing::Protocol
    } else {
        Dosing::Fixed
    };
    let records = disk.read(|notes| records_to_draft_from(args, &model, notes))?;
    disk.check_output(out)?;
    let keys = keys_of_model(args, out)?;
    let draft = Draft::new(&model, &keys, &records, dosing).map_err(|error| error.in_file(path))?;
    disk.save(out, &draft.text)?;
    if let Some(unit) = draft.guessed_unit {
        console::say(&format!(
            "The model's unit of time is guessed to be the {unit}. Check that first, or say --time-unit."
        ));
    }
    if draft.blanks.is_empty() {
        console::say("It runs as it is. Check the lines marked GUESS before you trust a result.");
        return Ok(());
    }
    console::say("Before it runs, complete the lines marked FILL IN, and remove their first #:");
    for blank in &draft.blanks {
        console::say(&format!("  {}", printable(blank)));
    }
    console::say("Then check the lines marked GUESS.");
    Ok(())
}

/// Those of `--data`, or else of a control stream's `$DATA` if that can be read.
fn records_to_draft_from(
    args: &args::Init,
    model: &BareModel,
    notes: &mut Notes,
) -> Result<Vec<Record>, InputError> {
    let mut records_in = |path: &Path| {
        DataFile::read(path, None, notes)?.records(&model.specification, &[], None, notes)
    };
    let definition = &model.specification.definition;
    match &args.data {
        Some(path) => records_in(path),
        None if definition.data_set.is_none() => Ok(Vec::new()),
        None => {
            let records =
                data_of(Path::new(&args.name), definition).and_then(|path| records_in(&path));
            notes.extend(records.as_ref().err().map(|error| {
                format!("the draft goes without data, which --data can give: {error}")
            }));
            Ok(records.unwrap_or_default())
        }
    }
}

/// All that the scenario at `out` needs to find the model as the flags have it.
fn keys_of_model(args: &args::Init, out: &Path) -> Result<Vec<(&'static str, String)>, InputError> {
    let variant = &args.variant;
    let mut keys = vec![("model", path_from(out, Path::new(&args.name))?)];
    keys.extend(variant.model_name.clone().map(|name| ("model_name", name)));
    if let Some(estimates) = &variant.estimates {
        let file = Path::new(estimates);
        keys.push((
            "estimates",
            if file.is_file() {
                path_from(out, file)?
            } else {
                estimates.clone()
            },
        ));
    }
    keys.extend(variant.time_unit.clone().map(|unit| ("time_unit", unit)));
    Ok(keys)
}

/// How a scenario at `scenario` names the file `model`.
fn path_from(scenario: &Path, model: &Path) -> Result<String, InputError> {
    // A pipe or a terminal has no folder, and what goes there is most likely kept in this one.
    let is_stream = scenario.exists() && !scenario.is_file();
    let from = real_folder(if is_stream { Path::new("") } else { scenario })?;
    let to = real_folder(model)?.join(model.file_name().unwrap_or_default());

    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    let is_near = to
        .components()
        .take(shared)
        .any(|step| matches!(step, Component::Normal(_)));
    if !is_near {
        return Ok(to.to_string_lossy().into_owned());
    }
    let mut steps = vec!["..".into(); from.components().count() - shared];
    let down = to.components().skip(shared);
    steps.extend(down.map(|step| step.as_os_str().to_string_lossy()));
    let path = steps.join("/");
    // A bare word could be taken for a built-in model.
    Ok(if path.contains(['.', '/']) {
        path
    } else {
        format!("./{path}")
    })
}

/// The folder that holds `file`, with its links followed, as `..` follows them.
fn real_folder(file: &Path) -> Result<PathBuf, InputError> {
    let folder = Path::new(".").join(file.parent().unwrap_or(file));
    folder.canonicalize().map_err(|cause| {
        InputError::new(format!("its folder cannot be found: {cause}")).in_file(file)
    })
}

/// The file that a control stream's `$DATA` names, or else one of that name beside it.
pub fn data_of(model: &Path, definition: &Definition) -> Result<PathBuf, InputError> {
    let Some(data_set) = definition
        .data_set
        .as_ref()
        .filter(|data_set| !data_set.path.is_empty())
    else {
        return Err(InputError::new("names no data; give their file after it").in_file(model));
    };
    let folder = model.parent().unwrap_or(model);
    let stated = folder.join(data_set.path.replace('\\', "/"));
    // The model may have been written on a system that ignores letter case.
    let in_folder = |folder: &Path| {
        let files = Path::new(".").join(folder).read_dir().ok()?.flatten();
        files
            .map(|file| folder.join(file.file_name()))
            .filter(|file| data_set.is_named(file))
            .min()
    };
    let found = Some(stated.clone())
        .filter(|file| file.exists())
        .or_else(|| in_folder(stated.parent()?))
        .or_else(|| in_folder(folder));
    found.ok_or_else(|| {
        InputError::new(format!(
            "its $DATA, {}, is not there; name the file of the data",
            data_set.path
        ))
        .in_file(model)
    })
}
