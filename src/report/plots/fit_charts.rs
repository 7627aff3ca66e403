//! A patient's measurements, over the population's band and their own.

use super::charts::nth_ink;
use crate::chart::{Axis, Chart, Dash, Glyph, Ink, Mark, Series};
use crate::files::printable;
use crate::fitting::{Band, Checked, Fit};
use crate::model::{Censoring, Plot};
use crate::scenario::Scenario;

/// On a log axis, a band is followed down to the least value that matters over this.
const ROOM_BELOW: f64 = 3.0;

/// One for each endpoint that is worth one, with its place. `bands` are the patient's.
pub fn charts(scenario: Option<&Scenario>, fit: &Fit, bands: &[Band]) -> Vec<(usize, Chart)> {
    let mut charts = Vec::new();
    let time = if fit.predictor.has_days() {
        "day"
    } else {
        "time"
    };
    for (place, endpoint) in fit
        .predictor
        .endpoints()
        .iter()
        .enumerate()
        .filter(|&(place, _)| is_charted(place, fit))
    {
        let (patient, population) = (&bands[place], &fit.population_bands()[place]);
        let plot = scenario.and_then(|scenario| plot_of(scenario, &endpoint.name));
        let mut y = Axis::linear(plot.map_or("", |plot| &plot.unit));
        y.logarithmic = plot.map_or(endpoint.is_log_normal, |plot| plot.logarithmic);
        let ink = nth_ink(plot.map_or(charts.len(), |plot| plot.curves[0].hue));

        let mut chart = Chart::new(
            printable(&endpoint.name),
            Axis::linear(time).including(&patient.days),
            y,
        );
        chart.series = vec![
            edge("population", population, 0),
            edge("", population, 2),
            band("patient, 90%", ink, patient),
            Series::upright("now", Ink::Plain, fit.predictor.history().now),
            median(ink, patient),
        ];
        let ends = [patient.days[0], patient.days[patient.days.len() - 1]];
        for level in plot.iter().flat_map(|plot| &plot.levels) {
            chart.series.push(Series::line(
                "",
                Dash::Dashed,
                Ink::Alarm,
                &ends,
                &[level.value; 2],
            ));
        }
        chart.series.extend(marks(place, fit));
        if chart.y.logarithmic {
            cut_off_below(&mut chart);
        }
        charts.push((place, chart));
    }
    charts
}

/// A likelihood has no course. Of a logarithm and what it is of, one chart will do.
fn is_charted(place: usize, fit: &Fit) -> bool {
    let endpoints = fit.predictor.endpoints();
    let is_measured = |place: usize| {
        fit.observations
            .iter()
            .any(|observation| observation.endpoint == place)
    };
    let is_measured_as_logarithm = (0..endpoints.len())
        .any(|other| endpoints[other].antilog == Some(place) && is_measured(other));
    let is_repeat = endpoints[place].antilog.is_some() || is_measured_as_logarithm;
    !endpoints[place].is_likelihood && (is_measured(place) || !is_repeat)
}

fn plot_of<'a>(scenario: &'a Scenario, output: &str) -> Option<&'a Plot> {
    let description = scenario.description();
    let mut plots = description.plots.iter();
    plots.find(|plot| description.outputs[plot.leading_output()].key == output)
}

fn band(name: &str, ink: Ink, band: &Band) -> Series {
    let days = band.days.iter().zip(&band.spreads);
    let edges = days.flat_map(|(&day, &[low, _, high])| [[day, low], [day, high]]);
    Series::new(name, Mark::Band, ink, edges)
}

/// One of a band's low edge, median and high edge, day by day.
fn quantile(band: &Band, place: usize) -> Vec<f64> {
    band.spreads.iter().map(|spread| spread[place]).collect()
}

/// The population's band is only outlined, lest it bury the patient's.
fn edge(name: &str, band: &Band, place: usize) -> Series {
    Series::line(
        name,
        Dash::Dotted,
        Ink::Faint,
        &band.days,
        &quantile(band, place),
    )
    .clipped()
}

fn median(ink: Ink, band: &Band) -> Series {
    Series::line("", Dash::Solid, ink, &band.days, &quantile(band, 1))
}

fn marks(endpoint: usize, fit: &Fit) -> Vec<Series> {
    let kind = |observation: &Checked| match observation.censored {
        _ if !observation.used => ("not used", Glyph::Ring, Ink::Plain),
        _ if observation.is_far_outside() => ("far outside", Glyph::Cross, Ink::Alarm),
        Some(Censoring::Below) => ("", Glyph::Letter('<'), Ink::Plain),
        Some(Censoring::Above) => ("", Glyph::Letter('>'), Ink::Plain),
        None => ("", Glyph::Disc, Ink::Plain),
    };
    let mut all: Vec<Series> = Vec::new();
    let checked = fit.observations.iter().zip(&fit.assessment().observations);
    for (observation, checked) in
        checked.filter(|(observation, _)| observation.endpoint == endpoint)
    {
        let (name, glyph, ink) = kind(checked);
        let point = [observation.day, observation.value];
        match all
            .iter_mut()
            .find(|series| series.mark == Mark::Points(glyph))
        {
            Some(series) => series.points.push(point),
            None => all.push(Series::new(name, Mark::Points(glyph), ink, [point])),
        }
    }
    all
}

/// The low edge of a band can dive by orders of magnitude, which would flatten all else.
fn cut_off_below(chart: &mut Chart) {
    let telling = chart
        .series
        .iter()
        .filter(|series| series.sets_range && series.mark != Mark::Band);
    let values = telling.flat_map(|series| &series.points).map(|&[_, y]| y);
    let least = values.filter(|&y| y > 0.0).fold(f64::MAX, f64::min) / ROOM_BELOW;
    for series in chart
        .series
        .iter_mut()
        .filter(|series| series.mark == Mark::Band)
    {
        for [_, y] in &mut series.points {
            *y = y.max(least);
        }
    }
}
