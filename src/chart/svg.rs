//! Charts as SVG figures for print.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::ticks::Ruler;
use super::{Chart, Dash, Glyph, Ink, Mark, Series};

/// Plotters rounds to whole pixels, so a figure is drawn this many times larger than it is shown.
const ZOOM: i32 = 4;
const WIDTH: i32 = 520 * ZOOM;
const HEIGHT: i32 = 340 * ZOOM;
const TEXT: i32 = 13 * ZOOM;
const LEGEND_ROW: i32 = 18 * ZOOM;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const HUES: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub fn figure(chart: &Chart) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (WIDTH as u32, HEIGHT as u32)).into_drawing_area();
    draw(&area, chart)
        .and_then(|()| area.present())
        .expect("memory takes any write");
    drop(area);
    let size = |zoom: i32| format!(r#"width="{}" height="{}""#, WIDTH / zoom, HEIGHT / zoom);
    svg.replacen(
        &size(1),
        &format!(r#"{} stroke-linejoin="round""#, size(ZOOM)),
        1,
    )
}

fn colour(ink: Ink) -> RGBColor {
    match ink {
        Ink::Plain => RGBColor(30, 30, 30),
        Ink::Faint => RGBColor(140, 140, 140),
        Ink::Alarm => RGBColor(200, 30, 30),
        Ink::Hue(index) => HUES[index % HUES.len()],
    }
}

/// Plotters draws text at 0.8 of the size asked for.
fn font(size: i32) -> TextStyle<'static> {
    ("sans-serif", size * 5 / 4)
        .into_font()
        .color(&colour(Ink::Plain))
}

struct Ticks(Ruler);

impl Ranged for Ticks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.0.place(*value).clamp(-1.0, 2.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.0.ticks.clone()
        }
    }

    fn range(&self) -> Range<f64> {
        self.0.value(0.0)..self.0.value(1.0)
    }
}

impl ValueFormatter<f64> for Ticks {
    /// 2e10 is set as 2×10¹⁰.
    fn format(tick: &f64) -> String {
        let label = Ruler::label(*tick);
        let Some((factor, exponent)) = label.split_once('e') else {
            return label;
        };
        let raised = exponent.chars().map(|c| {
            c.to_digit(10)
                .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
                .unwrap_or('⁻')
        });
        format!(
            "{}10{}",
            if factor == "1" {
                String::new()
            } else {
                format!("{factor}×")
            },
            raised.collect::<String>()
        )
    }
}

fn draw(area: &Area, chart: &Chart) -> Drawn {
    area.fill(&WHITE)?;
    area.draw(&Text::new(
        chart.title.clone(),
        (8 * ZOOM, 8 * ZOOM),
        font(TEXT + 2 * ZOOM),
    ))?;
    let top = legend(area, chart)?;
    let (x, y) = (
        chart.ruler(0, 7).padded(0.02),
        chart.ruler(1, 6).padded(0.04),
    );
    let mut axes = ChartBuilder::on(area)
        .margin_top(top)
        .margin_right(22 * ZOOM)
        .margin_left(6 * ZOOM)
        .margin_bottom(6 * ZOOM)
        .x_label_area_size(38 * ZOOM)
        .y_label_area_size(78 * ZOOM)
        .build_cartesian_2d(Ticks(x.clone()), Ticks(y.clone()))?;
    axes.configure_mesh()
        .bold_line_style(RGBColor(234, 234, 234).stroke_width(ZOOM as u32))
        .axis_style(colour(Ink::Faint).stroke_width(ZOOM as u32))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(TEXT - ZOOM))
        .axis_desc_style(font(TEXT))
        .x_desc(&chart.x.label)
        .y_desc(&chart.y.label)
        .draw()?;

    let pixel = |[x, y]: [f64; 2]| axes.backend_coord(&(x, y));
    let inside = |point: &[f64; 2]| {
        (0.0..=1.0).contains(&x.place(point[0])) && (0.0..=1.0).contains(&y.place(point[1]))
    };
    for series in &chart.series {
        let shown = series.points.iter().copied().filter(inside);
        match series.mark {
            Mark::Line(dash) => {
                for run in series.points.split(|point| !inside(point)) {
                    line(
                        area,
                        run.iter().copied().map(pixel).collect(),
                        dash,
                        series.ink,
                    )?;
                }
            }
            Mark::Points(glyph) => shown
                .map(pixel)
                .try_for_each(|at| point(area, at, glyph, series.ink))?,
            Mark::Bars(index) => shown.filter(|bar| bar[1] > 0.0).try_for_each(|bar| {
                let ((left, top), base) = (pixel(bar), pixel([bar[0], 0.0]).1);
                let left = left + (index as i32 % 2 * 2 - 2) * ZOOM;
                area.draw(&Rectangle::new(
                    [(left - ZOOM, top), (left + 3 * ZOOM, base)],
                    colour(series.ink).filled(),
                ))
            })?,
            Mark::Band => {
                let edge = |side: usize| {
                    series
                        .points
                        .iter()
                        .skip(side)
                        .step_by(2)
                        .copied()
                        .map(pixel)
                };
                area.draw(&Polygon::new(
                    edge(0).chain(edge(1).rev()).collect::<Vec<_>>(),
                    colour(series.ink).mix(0.2),
                ))?;
            }
            Mark::Upright => series.points.iter().try_for_each(|at| {
                line(
                    area,
                    [0.0, 1.0]
                        .map(|place| pixel([at[0], y.value(place)]))
                        .to_vec(),
                    Dash::Dotted,
                    series.ink,
                )
            })?,
        }
    }
    Ok(())
}

/// Draws the legend in rows under the title, and returns where they end.
fn legend(area: &Area, chart: &Chart) -> Result<i32, DrawingAreaErrorKind<std::io::Error>> {
    let start = 84 * ZOOM;
    let (mut x, mut y) = (WIDTH, 20 * ZOOM);
    for Series {
        name, mark, ink, ..
    } in chart.legend()
    {
        let width = 36 * ZOOM
            + name
                .chars()
                .map(|c| {
                    if c.is_lowercase() || c == ' ' {
                        TEXT / 2
                    } else {
                        TEXT * 2 / 3
                    }
                })
                .sum::<i32>();
        if x + width > WIDTH {
            (x, y) = (start, y + LEGEND_ROW);
        }
        let sample = vec![(x, y), (x + 20 * ZOOM, y)];
        match *mark {
            Mark::Line(dash) => line(area, sample, dash, *ink)?,
            Mark::Upright => line(area, sample, Dash::Dotted, *ink)?,
            Mark::Points(glyph) => point(area, (x + 12 * ZOOM, y), glyph, *ink)?,
            Mark::Band => area.draw(&Rectangle::new(
                [(x, y - 5 * ZOOM), (x + 20 * ZOOM, y + 5 * ZOOM)],
                colour(*ink).mix(0.2).filled(),
            ))?,
            Mark::Bars(_) => area.draw(&Rectangle::new(
                [(x + 8 * ZOOM, y - 5 * ZOOM), (x + 18 * ZOOM, y + 5 * ZOOM)],
                colour(*ink).filled(),
            ))?,
        }
        area.draw(&Text::new(
            name.clone(),
            (x + 24 * ZOOM, y),
            font(TEXT - ZOOM).pos(Pos::new(HPos::Left, VPos::Center)),
        ))?;
        x += width;
    }
    Ok(y + 14 * ZOOM)
}

fn line(area: &Area, mut path: Vec<(i32, i32)>, dash: Dash, ink: Ink) -> Drawn {
    path.dedup();
    let style = colour(ink).stroke_width(if matches!(ink, Ink::Faint | Ink::Alarm) {
        ZOOM
    } else {
        7 * ZOOM / 4
    } as u32);
    match dash {
        _ if path.len() < 2 => Ok(()),
        Dash::Solid => area.draw(&PathElement::new(path, style)),
        Dash::Dashed => area.draw(&DashedPathElement::new(path, 6 * ZOOM, 3 * ZOOM, style)),
        Dash::Dotted => area.draw(&DashedPathElement::new(path, 2 * ZOOM, 3 * ZOOM, style)),
        Dash::Long => area.draw(&DashedPathElement::new(path, 12 * ZOOM, 3 * ZOOM, style)),
    }
}

fn point(area: &Area, (x, y): (i32, i32), glyph: Glyph, ink: Ink) -> Drawn {
    let (filled, stroked, r) = (
        colour(ink).filled(),
        colour(ink).stroke_width(ZOOM as u32),
        5 * ZOOM / 2,
    );
    let outline = |corners: &[(i32, i32)]| {
        PathElement::new(
            corners
                .iter()
                .map(|(dx, dy)| (x + dx * r, y + dy * r))
                .collect::<Vec<_>>(),
            stroked,
        )
    };
    match glyph {
        Glyph::Dot => area.draw(&Circle::new((x, y), ZOOM, filled)),
        Glyph::Grain | Glyph::Disc => area.draw(&Circle::new((x, y), 2 * ZOOM, filled)),
        Glyph::Ring => area.draw(&Circle::new((x, y), r, stroked)),
        Glyph::Selected => area.draw(&Circle::new((x, y), 2 * r, stroked)),
        Glyph::Cross => area.draw(&Cross::new((x, y), r, stroked)),
        Glyph::Triangle => area.draw(&TriangleMarker::new((x, y), r + ZOOM, filled)),
        Glyph::Plus => area.draw(&outline(&[(-1, 0), (1, 0), (0, 0), (0, -1), (0, 1)])),
        Glyph::Diamond => area.draw(&outline(&[(-1, 0), (0, 1), (1, 0), (0, -1), (-1, 0)])),
        Glyph::Square => area.draw(&outline(&[(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)])),
        Glyph::Letter(letter) => {
            area.draw(&Circle::new((x, y), 3 * r, WHITE.filled()))?;
            area.draw(&Circle::new((x, y), 3 * r, stroked))?;
            area.draw(&Text::new(
                letter.to_string(),
                (x, y - ZOOM),
                font(TEXT - 2 * ZOOM).pos(Pos::new(HPos::Center, VPos::Center)),
            ))
        }
    }
}
