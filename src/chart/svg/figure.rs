//! A whole figure: its title, its legend, its axes, and the series between them.

use plotters::prelude::*;

use super::axis::RuledAxis;
use super::canvas::{
    Canvas, Drawn, HAIRLINE, HEIGHT, NORMAL_TEXT, Pixel, SMALL_TEXT, TITLE_TEXT, WIDTH, ZOOM,
    colour, font,
};
use super::{legend, series};
use crate::chart::content::Chart;
use crate::chart::mark::Ink;

const TITLE_CORNER: Pixel = (8 * ZOOM, 8 * ZOOM);
const GRID: RGBColor = RGBColor(234, 234, 234);
const MAX_X_TICKS: usize = 7;
const MAX_Y_TICKS: usize = 6;
/// The share of each axis that is added at both ends, to keep points clear of the frame.
const X_PADDING: f64 = 0.02;
const Y_PADDING: f64 = 0.04;

/// `chart` as an `<svg>` element.
pub fn figure(chart: &Chart) -> String {
    let mut svg = String::new();
    draw_into(&mut svg, chart).expect("memory takes any write");

    // The view box keeps the zoomed size, so this scales the figure down.
    let drawn = format!(r#"width="{WIDTH}" height="{HEIGHT}""#);
    let width = WIDTH / ZOOM;
    let height = HEIGHT / ZOOM;
    let shown = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
    svg.replacen(&drawn, &shown, 1)
}

fn draw_into(svg: &mut String, chart: &Chart) -> Drawn {
    let canvas = SVGBackend::with_string(svg, (WIDTH as u32, HEIGHT as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    canvas.draw(&Text::new(
        chart.title.clone(),
        TITLE_CORNER,
        font(TITLE_TEXT),
    ))?;
    let legend_bottom = legend::draw(&canvas, chart)?;
    draw_plot(&canvas, chart, legend_bottom)?;
    canvas.present()
}

fn draw_plot(canvas: &Canvas, chart: &Chart, top: i32) -> Drawn {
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
        .build_cartesian_2d(x, y)?;
    axes.configure_mesh()
        .bold_line_style(GRID.stroke_width(HAIRLINE))
        .axis_style(colour(Ink::Faint).stroke_width(HAIRLINE))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(SMALL_TEXT))
        .axis_desc_style(font(NORMAL_TEXT))
        .x_desc(&chart.x.label)
        .y_desc(&chart.y.label)
        .draw()?;
    for series in &chart.series {
        series::draw(canvas, axes.as_coord_spec(), series)?;
    }
    Ok(())
}
