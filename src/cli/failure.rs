//! How a command fails: its message and its exit status.

use std::process::ExitCode;

use color_eyre::Report;

use crate::files::{Error, InputError};

const BAD_INPUT: u8 = 2;

/// A failure that is neither the input's fault nor the program's.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Unfinished(String);

/// An error for work that could not be finished, such as an interrupted search.
pub fn unfinished(reason: impl Into<String>) -> Report {
    Unfinished(reason.into()).into()
}

/// A failure that was foreseen gets a sentence. Any other gets all that a bug report needs.
pub fn message(report: &Report) -> String {
    let is_foreseen =
        report.is::<InputError>() || report.is::<Error>() || report.is::<Unfinished>();
    if is_foreseen {
        format!("error: {report:#}")
    } else {
        format!("error: {report:?}")
    }
}

pub fn exit_code(report: &Report) -> ExitCode {
    if report.is::<InputError>() || matches!(report.downcast_ref(), Some(Error::Input(_))) {
        ExitCode::from(BAD_INPUT)
    } else {
        ExitCode::FAILURE
    }
}
