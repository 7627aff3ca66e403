//! Everything that a key or a click can ask of the dashboard.

use crate::dashboard::tab::Tab;
use crate::planning::Pick;
use crate::report::export::Form;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// So many points along the front.
    Walk(isize),
    Pick(Pick),
    /// The point of the front with this index.
    Select(usize),
    /// Opens the prompt for a file in one of these forms.
    Write(&'static [Form]),
    /// The next objective on the x (0) or the y (1) axis.
    Axis(usize),
    Restrict,
    OptimizeWithin,
    OptimizeForCohort,
    SearchHarder,
    /// Sets a front of protocols against the best fixed regimens.
    AgainstFixed,
    /// The simulated patient so many further on, in the Course view.
    Follow(isize),
    Pin,
    ClearPins,
    /// So many rows, or days, further in the view on screen.
    Row(isize),
    Day(u32),
    /// So many days later.
    MoveCursor(i32),
    /// Unfolds all figures, or folds them.
    Figures,
    FollowUp,
    Change(Change),
    Undo,
    Revert,
    /// By this column, or the other way if it already is.
    SortBy(usize),
    SortByNext,
    Reverse,
    ChangeSetting,
    RunAgain,
    Race,
    ToggleEntrant,
    /// So many iterations forward.
    Scrub(isize),
    Replay,
    Pause,
    Step,
    /// So many doublings of the pace.
    Speed(i32),
    FullSpeed,
    NewSeed,
    Stop,
    AddVisit,
    /// The dose or the measurement under the cursor, or takes it back.
    LeaveOut,
    UndoData,
    /// Lists all that could change a real patient's plan.
    Warnings,
    /// The remaining doses by so many more days.
    Delay(i32),
    /// The next patient of the file, or the one before.
    Patient(isize),
    Show(Tab),
    /// So many tabs to the right.
    Turn(isize),
    /// Lists the scenarios that can be opened.
    Choose,
    Help,
    Quit,
}

/// What is done to the dose, or the choice, under the cursor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Amount(i32),
    Type,
    Skip,
    Day(i32),
}
