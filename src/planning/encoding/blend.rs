//! A regimen between two others, in its amounts and in the day on which each drug begins.

use super::drug::DrugCoding;

/// The share `share` of the way from one point to another.
pub fn blended(codings: &[DrugCoding], from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    let nearer = if share < 0.5 { from } else { to };
    let mut blended = nearer.to_vec();
    for coding in codings {
        // A drug that one of them never gives stays as it is in the nearer.
        let (Some(first_from), Some(first_to)) = (coding.first_given(from), coding.first_given(to))
        else {
            continue;
        };
        let end = coding.amount_variables.end;
        let first = mix(first_from as f64, first_to as f64, share).round() as usize;
        blended[coding.amount_variables.start..first].fill(0.0);
        for place in first..end {
            // Each is stretched or squeezed, so that it begins with the blend.
            let along = ((place - first) as f64 + 0.5) / (end - first) as f64;
            let counterpart = |place: usize| place + (along * (end - place) as f64) as usize;
            blended[place] = mix(
                from[counterpart(first_from)],
                to[counterpart(first_to)],
                share,
            );
        }
    }
    blended
}

fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + share * (to - from)
}
