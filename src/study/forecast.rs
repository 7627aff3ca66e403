//! A real patient's course so far and to come, as a band for each endpoint.

use super::followed::follow;
use super::stress::spread;
use crate::fitting::{Band, Fit};
use crate::scenario::{Purpose, Regimen, Scenario};

/// So many draws of the posterior follow a protocol.
const DRAWS: usize = 512;

/// Under a protocol, each draw of the posterior gets the doses that its own tests call for.
pub fn forecast(scenario: &Scenario, fit: &Fit, regimen: &Regimen) -> Vec<Band> {
    let until = scenario.treatment().watched();
    if regimen.protocol().is_none() {
        return fit.bands(&regimen.infusions(scenario), until);
    }
    let patients = scenario.patients(Purpose::Stress, DRAWS);
    let followed = follow(scenario, regimen, &patients, &|_| {});
    let mut bands = fit.bands(&[], until);
    let first_endpoint = followed.outputs - bands.len();
    for (output, band) in (first_endpoint..).zip(&mut bands) {
        let past = band.days.partition_point(|&day| day < followed.days[0]);
        band.days.truncate(past);
        band.spreads.truncate(past);
        band.days.extend(&followed.days);
        let to_come = (0..followed.days.len()).map(|day| spread(followed.values(output, day)));
        band.spreads.extend(to_come);
    }
    bands
}
