//! One series between the axes of a figure.

use plotters::coord::CoordTranslate;
use plotters::prelude::*;

use super::axis::RuledAxis;
use super::canvas::{BAND_OPACITY, Canvas, Drawn, Pixel, ZOOM, colour};
use super::shapes;
use crate::chart::mark::{Dash, Glyph, Mark};
use crate::chart::series::Series;

const BAR_HALF_WIDTH: i32 = 2 * ZOOM;
/// The bars of two series lean to opposite sides, so that both show at the same x.
const BAR_SHIFT: i32 = ZOOM;

pub type Axes = Cartesian2d<RuledAxis, RuledAxis>;

pub fn draw(canvas: &Canvas, axes: &Axes, series: &Series) -> Drawn {
    match series.mark {
        Mark::Line(dash) => line(canvas, axes, series, dash),
        Mark::Points(glyph) => points(canvas, axes, series, glyph),
        Mark::Bars(pattern) => bars(canvas, axes, series, pattern),
        Mark::Band => band(canvas, axes, series),
        Mark::Upright => uprights(canvas, axes, series),
    }
}

/// The line breaks off where it leaves the axes.
fn line(canvas: &Canvas, axes: &Axes, series: &Series, dash: Dash) -> Drawn {
    for stretch in series.points.split(|&point| !is_inside(axes, point)) {
        let path = stretch.iter().map(|&point| pixel(axes, point)).collect();
        shapes::line(canvas, path, dash, series.ink)?;
    }
    Ok(())
}

fn points(canvas: &Canvas, axes: &Axes, series: &Series, glyph: Glyph) -> Drawn {
    for &point in &series.points {
        if is_inside(axes, point) {
            shapes::point(canvas, pixel(axes, point), glyph, series.ink)?;
        }
    }
    Ok(())
}

fn bars(canvas: &Canvas, axes: &Axes, series: &Series, pattern: usize) -> Drawn {
    let shift = if pattern.is_multiple_of(2) {
        -BAR_SHIFT
    } else {
        BAR_SHIFT
    };
    for &[x, y] in &series.points {
        if y > 0.0 && is_inside(axes, [x, y]) {
            let (middle, top) = pixel(axes, [x, y]);
            let (_, base) = pixel(axes, [x, 0.0]);
            let left = middle + shift - BAR_HALF_WIDTH;
            let right = middle + shift + BAR_HALF_WIDTH;
            let fill = colour(series.ink).filled();
            canvas.draw(&Rectangle::new([(left, top), (right, base)], fill))?;
        }
    }
    Ok(())
}

fn band(canvas: &Canvas, axes: &Axes, series: &Series) -> Drawn {
    let there_and_back = series.low_edge().chain(series.high_edge().rev());
    let outline: Vec<Pixel> = there_and_back.map(|point| pixel(axes, point)).collect();
    canvas.draw(&Polygon::new(outline, colour(series.ink).mix(BAND_OPACITY)))
}

fn uprights(canvas: &Canvas, axes: &Axes, series: &Series) -> Drawn {
    let bottom = axes.y_spec().ruler.value(0.0);
    let top = axes.y_spec().ruler.value(1.0);
    for &[x, _] in &series.points {
        let path = vec![pixel(axes, [x, bottom]), pixel(axes, [x, top])];
        shapes::line(canvas, path, Dash::Dotted, series.ink)?;
    }
    Ok(())
}

pub fn pixel(axes: &Axes, [x, y]: [f64; 2]) -> Pixel {
    axes.translate(&(x, y))
}

fn is_inside(axes: &Axes, [x, y]: [f64; 2]) -> bool {
    axes.x_spec().ruler.covers(x) && axes.y_spec().ruler.covers(y)
}
