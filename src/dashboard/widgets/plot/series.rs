//! A chart's series, in layers: uprights lie under lines, and points over them.

use ratatui::layout::Position;

use super::mapping::Mapping;
use crate::chart::{Glyph, Mark, Series};
use crate::dashboard::theme;
use crate::dashboard::widgets::braille::Dots;
use crate::dashboard::widgets::screen::Screen;

pub fn draw(screen: &mut Screen, map: &Mapping, all: &[Series]) {
    for series in all {
        if series.mark == Mark::Upright {
            draw_uprights(screen, map, series);
        }
    }
    dots(map, all).show(screen);
    for series in all {
        if let Mark::Points(glyph) = series.mark
            && !matches!(glyph, Glyph::Grain | Glyph::Dot)
        {
            draw_points(screen, map, series, glyph);
        }
    }
}

fn draw_uprights(screen: &mut Screen, map: &Mapping, series: &Series) {
    for &[x, _] in &series.points {
        let column = map.column(x);
        if !(map.area.left()..map.area.right()).contains(&column) {
            continue;
        }
        for row in map.area.rows() {
            screen.put(column, row.y, '┊', theme::ink(series.ink));
        }
    }
}

/// All that is drawn in braille: lines, bands, grains and dots. Bars are a panel of their own.
fn dots(map: &Mapping, all: &[Series]) -> Dots {
    let mut dots = Dots::new(map.area);
    for series in all {
        let positions = series.points.iter().map(|&point| map.position(point));
        match series.mark {
            Mark::Line(dash) => dots.polyline(positions, dash, series.ink),
            Mark::Band => {
                let low: Vec<_> = series.low_edge().map(|point| map.position(point)).collect();
                let high: Vec<_> = series
                    .high_edge()
                    .map(|point| map.position(point))
                    .collect();
                dots.band(&low, &high, series.ink);
            }
            Mark::Points(Glyph::Grain) => {
                for position in positions {
                    dots.grain(position, series.ink);
                }
            }
            Mark::Points(Glyph::Dot) => {
                for position in positions {
                    dots.speck(position, series.ink);
                }
            }
            Mark::Points(_) | Mark::Bars(_) | Mark::Upright => {}
        }
    }
    dots
}

fn draw_points(screen: &mut Screen, map: &Mapping, series: &Series, glyph: Glyph) {
    let emphasis = match glyph {
        Glyph::Selected => theme::CHOSEN,
        Glyph::Letter(_) => theme::STRONG,
        _ => theme::PLAIN,
    };
    let style = emphasis.patch(theme::ink(series.ink));
    for cell in series.points.iter().filter_map(|&point| map.cell(point)) {
        if glyph == Glyph::Diamond && diamond_gives_way(screen, cell) {
            continue;
        }
        screen.put(cell.x, cell.y, theme::glyph(glyph), style);
    }
}

/// Diamonds side by side would hide the curve that they lie on, so every other one gives way.
fn diamond_gives_way(screen: &Screen, cell: Position) -> bool {
    let diamond = Some(theme::glyph(Glyph::Diamond));
    screen.symbol(cell.x - 1, cell.y) == diamond || screen.symbol(cell.x + 1, cell.y) == diamond
}
