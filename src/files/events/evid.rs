//! The codes of the EVID column: NONMEM's, and those that rxode2 adds.

pub enum Kind {
    /// With the compartment that one of rxode2's classic codes names.
    Dose(Option<u32>),
    Observation,
    Other,
    Reset,
    ResetAndDose,
}

/// What an EVID stands for, or why it cannot be honoured.
pub fn kind_of(evid: f64) -> Result<Kind, String> {
    let unknown = format!("is {evid}; use 0 for an observation, 1 for a dose and 2 for neither");
    if evid < 0.0 || evid.fract() != 0.0 {
        return Err(unknown);
    }
    let event = match evid as u32 {
        0 => return Ok(Kind::Observation),
        1 => return Ok(Kind::Dose(None)),
        2 => return Ok(Kind::Other),
        3 => return Ok(Kind::Reset),
        4 => return Ok(Kind::ResetAndDose),
        5 => "a replacement",
        6 => "a multiplication",
        7 => "a phantom dose",
        code @ 101..=999_999 => return classic_kind(code),
        _ => return Err(unknown),
    };
    Err(format!(
        "{evid} is {event}, which cannot be simulated; \
         remove the row, or make it a dose with EVID 1"
    ))
}

/// One of rxode2's classic codes. Its digits are, from the left: the compartment's hundreds, a flag
/// for infusions, two for the rest of the compartment, and two for the kind of event.
fn classic_kind(code: u32) -> Result<Kind, String> {
    let compartment = code / 100_000 * 100 + code / 100 % 100;
    let flag = code / 10_000 % 10;
    let event = match (flag, code % 100) {
        (0, 1) => return Ok(Kind::Dose(Some(compartment))),
        (_, 8..=10 | 19 | 20 | 40) => "steady state (SS)",
        (_, 30) => "turning a compartment off",
        (_, 50) => "a phantom dose",
        (4, 1) => "a replacement",
        (5, 1) => "a multiplication",
        (1 | 2 | 6..=9, 1) => "the start or end of an infusion",
        _ => return Err(format!("{code} is no known code; use 1 for a dose")),
    };
    Err(format!(
        "{code} is rxode2's classic code for {event}, which is not read; write each dose as one \
         row with EVID 1, its whole AMT and any RATE"
    ))
}
