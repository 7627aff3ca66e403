//! A whole figure: its title, its legend, its axes, and the series between them.

use plotters::prelude::*;

use super::axis::RuledAxis;
use super::canvas::{
    Canvas, Drawn, HAIRLINE, NORMAL_TEXT, Pixel, SMALL_TEXT, TITLE_TEXT, WIDTH, ZOOM, colour, font,
};
use super::series::{self, Axes};
use super::{legend, voronoi};
use crate::chart::content::Chart;
use crate::chart::mark::Ink;
use crate::chart::series::Series;

const USUAL_HEIGHT: i32 = 340;
const TITLE_CORNER: Pixel = (8 * ZOOM, 8 * ZOOM);
const GRID: RGBColor = RGBColor(234, 234, 234);
const MAX_X_TICKS: usize = 7;
const MAX_Y_TICKS: usize = 6;
/// The share of each axis that is added at both ends, to keep points clear of the frame.
const X_PADDING: f64 = 0.02;
const Y_PADDING: f64 = 0.04;

/// `chart` as an `<svg>` element.
pub fn figure(chart: &Chart) -> String {
    Figure::new(chart, USUAL_HEIGHT).svg
}

/// A chart that has been drawn, and over which more can be laid.
pub struct Figure {
    pub svg: String,
    axes: Axes,
    height: i32,
}

impl Figure {
    pub fn new(chart: &Chart, height: i32) -> Self {
        let (svg, axes) = drawn(height, |canvas| {
            canvas.fill(&WHITE)?;
            canvas.draw(&Text::new(
                chart.title.clone(),
                TITLE_CORNER,
                font(TITLE_TEXT),
            ))?;
            let legend_bottom = legend::draw(canvas, chart)?;
            draw_plot(canvas, chart, legend_bottom)
        });
        Self { svg, axes, height }
    }

    /// An element of the same size, with nothing but `series` on these axes.
    pub fn layer(&self, series: &[Series]) -> String {
        let draw = |canvas: &Canvas| {
            series
                .iter()
                .try_for_each(|drawn| series::draw(canvas, &self.axes, drawn))
        };
        let (svg, ()) = drawn(self.height, draw);
        svg
    }

    /// For each of `points`, the corners of the part of the figure that is nearest to it, as shares
    /// of the width and of the height.
    pub fn cells(&self, points: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
        let size = [WIDTH, self.height * ZOOM].map(f64::from);
        let pixel =
            |&point: &[f64; 2]| <[i32; 2]>::from(series::pixel(&self.axes, point)).map(f64::from);
        let pixels: Vec<[f64; 2]> = points.iter().map(pixel).collect();
        let mut cells = voronoi::cells(&pixels, size);
        for corner in cells.iter_mut().flatten() {
            *corner = [corner[0] / size[0], corner[1] / size[1]];
        }
        cells
    }
}

/// The element that `draw` fills, and what that returns.
fn drawn<T>(height: i32, draw: impl FnOnce(&Canvas) -> Drawn<T>) -> (String, T) {
    let zoomed = height * ZOOM;
    let mut svg = String::new();
    let canvas =
        SVGBackend::with_string(&mut svg, (WIDTH as u32, zoomed as u32)).into_drawing_area();
    let result = draw(&canvas).expect("memory takes any write");
    canvas.present().expect("memory takes any write");
    drop(canvas);

    // The view box keeps the zoomed size, so this scales the figure down.
    let size = format!(r#"width="{WIDTH}" height="{zoomed}""#);
    let width = WIDTH / ZOOM;
    let shown = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
    (svg.replacen(&size, &shown, 1), result)
}

fn draw_plot(canvas: &Canvas, chart: &Chart, top: i32) -> Drawn<Axes> {
    let x = RuledAxis {
        ruler: chart.x_ruler(MAX_X_TICKS).padded(X_PADDING),
    };
    let y = RuledAxis {
        ruler: chart.y_ruler(MAX_Y_TICKS).padded(Y_PADDING),
    };
    let mut axes = ChartBuilder::on(canvas)
        .margin_top(top)
        .margin_right(22 * ZOOM)
        .margin_left(6 * ZOOM)
        .margin_bottom(6 * ZOOM)
        .x_label_area_size(38 * ZOOM)
        .y_label_area_size(78 * ZOOM)
        .build_cartesian_2d(x.clone(), y.clone())?;
    axes.configure_mesh()
        .bold_line_style(GRID.stroke_width(HAIRLINE))
        .axis_style(colour(Ink::Faint).stroke_width(HAIRLINE))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(SMALL_TEXT))
        .axis_desc_style(font(NORMAL_TEXT))
        .x_label_formatter(&|&tick| x.label(tick))
        .y_label_formatter(&|&tick| y.label(tick))
        .x_desc(&chart.x.label)
        .y_desc(&chart.y.label)
        .draw()?;
    for series in &chart.series {
        series::draw(canvas, axes.as_coord_spec(), series)?;
    }
    Ok(axes.as_coord_spec().clone())
}
