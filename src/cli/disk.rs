//! The files of one command. It remembers what was read, so that none of that is written over.

use std::path::Path;

use color_eyre::Result;
use indexmap::IndexSet;

use super::console::say;
use crate::files::{InputError, Inputs, Notes, printable, write};
use crate::number::counted;
use crate::report::page::Page;

/// The name of the page in a folder of results.
pub const PAGE: &str = "report.html";

#[derive(Default)]
pub struct Disk {
    pub inputs: Inputs,
}

impl Disk {
    /// Runs a reader, and passes on what it assumed or left out.
    pub fn read<T>(
        &mut self,
        reader: impl FnOnce(&mut Notes) -> Result<T, InputError>,
    ) -> Result<T> {
        let mut notes = Notes::new();
        let result = reader(&mut notes);
        // A remark may explain an error, as the one on a file's encoding does.
        for remark in notes.remarks.iter().collect::<IndexSet<_>>() {
            say(&format!("note: {}", printable(remark)));
        }
        self.inputs.append(notes.inputs);
        Ok(result?)
    }

    fn spare_inputs(&self, path: &Path) -> Result<(), InputError> {
        if self.inputs.contains(path) {
            let problem = "is the input file, which would be lost; choose another name";
            return Err(InputError::new(problem).in_file(path));
        }
        Ok(())
    }

    /// Refuses, before any work is done, an output path that cannot be written or that is an input.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        self.spare_inputs(path)?;
        write::check(path).map_err(|error| InputError::new(error.to_string()).into())
    }

    /// Makes a folder if need be, and checks the files of it whose names are known already.
    pub fn check_folder(&self, folder: &Path, names: &[&str]) -> Result<()> {
        write::folder(folder).map_err(|error| InputError::new(error.to_string()))?;
        for name in names {
            self.check_output(&folder.join(name))?;
        }
        Ok(())
    }

    pub fn save(&self, path: &Path, contents: &str) -> Result<()> {
        self.spare_inputs(path)?;
        write::atomically(path, contents)?;
        say(&format!("wrote {}", printable(&path.to_string_lossy())));
        Ok(())
    }

    /// Writes files, each a name and its contents, into a folder that is made if need be.
    /// One that would replace an input is an error, but only after the others are safe.
    pub fn save_all(
        &self,
        folder: &Path,
        files: impl IntoIterator<Item = (String, String)>,
    ) -> Result<()> {
        write::folder(folder)?;
        let mut count = 0;
        let mut refusal = Ok(());
        for (name, contents) in files {
            let path = folder.join(name);
            if let Err(error) = self.spare_inputs(&path) {
                refusal = Err(error.into());
                continue;
            }
            write::atomically(&path, &contents)?;
            count += 1;
        }
        say(&format!(
            "wrote {} in {}",
            counted(count, "file"),
            printable(&folder.to_string_lossy())
        ));
        refusal
    }

    /// Writes a page, the `extra` files, and the page's tables and figures into a folder.
    pub fn save_page(
        &self,
        folder: &Path,
        page: &Page,
        extra: Vec<(String, String)>,
    ) -> Result<()> {
        let mut files = vec![(PAGE.to_owned(), page.to_string())];
        files.extend(extra);
        files.extend(page.tables());
        files.extend(page.figures());
        self.save_all(folder, files)
    }
}
