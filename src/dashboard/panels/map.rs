//! A heat map of every dose along the whole front.

use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};

use super::figures;
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, Target, ellipsis};
use crate::dashboard::{Look, State, theme};
use crate::report::course::drug_ink;
use crate::report::summary::objectives_line;

const MARGIN: u16 = 19;
/// Dark to light, so that it does not rest on hue.
const RAMP: [u8; 11] = [17, 18, 24, 25, 31, 37, 73, 115, 151, 187, 229];
const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];

/// A cell for the shares of the largest dose in its upper and lower half.
fn cell(shares: [f64; 2], look: Look) -> (char, Style) {
    let level =
        |share: f64, levels: usize| (share.clamp(0.0, 1.0) * (levels - 1) as f64).round() as usize;
    if look.colour && !look.ascii {
        let [upper, lower] = shares.map(|share| Color::Indexed(RAMP[level(share, RAMP.len())]));
        ('▀', Style::new().fg(upper).bg(lower))
    } else {
        (
            SHADES[level(f64::midpoint(shares[0], shares[1]), SHADES.len())],
            theme::PLAIN,
        )
    }
}

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let (scenario, front, order) = (&state.scenario, state.playback.front(), state.order());
    let Some(subject) = state.subject.as_ref().filter(|_| !front.is_empty()) else {
        return;
    };
    let body = screen.heading(area, "Doses along the front", "");
    let ramp = (0..=10)
        .map(|step| cell([f64::from(step) / 10.0; 2], screen.look))
        .map(|(symbol, style)| Span::styled(symbol.to_string(), style));
    let legend = [Span::styled(" none ", theme::FAINT)]
        .into_iter()
        .chain(ramp)
        .chain([Span::styled(" largest dose", theme::FAINT)]);
    screen.line(area, 0, legend.collect::<Line>().right_aligned());

    let slots: Vec<(usize, u32)> = scenario
        .drugs()
        .iter()
        .enumerate()
        .flat_map(|(index, drug)| drug.days.iter().map(move |&day| (index, day)))
        .collect();
    let (room, count) = (usize::from(body.height - 4), slots.len());
    // Whole rows for each dose if they fit, then half rows, and then the mean of several.
    let halves = if count <= room {
        2 * count * (room / count)
    } else {
        count.min(2 * room)
    };
    let merged = count.div_ceil(if screen.look.colour && !screen.look.ascii {
        halves
    } else {
        halves.div_ceil(2)
    });
    if merged > 1 {
        screen.text(
            body.x,
            body.y,
            &format!("means of up to {merged}"),
            theme::FAINT,
        );
    }
    let grid = Rect::new(
        body.x + MARGIN,
        body.y + 1,
        body.width - MARGIN,
        halves.div_ceil(2) as u16,
    );
    let doses_in = |half: usize| {
        let first = half.min(halves - 1) * count / halves;
        first..((half + 1) * count / halves).clamp(first + 1, count)
    };
    let point_at =
        |x: u16| order[(2 * usize::from(x) + 1) * order.len() / (2 * usize::from(grid.width))];
    for x in 0..grid.width {
        let regimen = &front[point_at(x)];
        let share = |dose: usize| {
            regimen.doses.get(dose).map_or(0.0, |d| {
                d.amount / scenario.drugs()[slots[dose].0].dose.max.max(1e-300)
            })
        };
        for row in 0..grid.height {
            let shares = [0, 1]
                .map(|half| doses_in(2 * usize::from(row) + half))
                .map(|doses| doses.clone().map(share).sum::<f64>() / doses.len() as f64);
            let (symbol, style) = cell(shares, screen.look);
            screen.put(grid.x + x, grid.y + row, symbol, style);
        }
        screen.put(
            grid.x + x,
            grid.bottom(),
            if state.restriction.allows(&regimen.outcome) {
                '─'
            } else {
                '×'
            },
            theme::FAINT,
        );
    }
    for row in (0..usize::from(grid.height))
        .filter(|&row| row == 0 || doses_in(2 * row) != doses_in(2 * row - 2))
    {
        let (drug, day) = slots[doses_in(2 * row).start];
        let label = format!(
            "{:<10} day {day:>3}",
            ellipsis(&scenario.drugs()[drug].name.to_string(), 10)
        );
        screen.text(
            body.x,
            grid.y + row as u16,
            &label,
            theme::ink(drug_ink(drug)),
        );
    }

    let ends = Rect {
        y: grid.bottom() + 1,
        height: 1,
        ..grid
    };
    screen.line(
        ends,
        0,
        Span::styled(
            format!("← lower {}", scenario.figure(state.plane.x).label),
            theme::FAINT,
        ),
    );
    screen.line(
        ends,
        0,
        Line::from(Span::styled("higher →", theme::FAINT)).right_aligned(),
    );
    if let Some(place) = order
        .iter()
        .position(|&index| Some(index) == state.selected)
    {
        let x = grid.x + ((2 * place + 1) * usize::from(grid.width) / (2 * order.len())) as u16;
        screen.put(x, body.y, '▼', theme::STRONG);
        screen.put(x, grid.bottom(), '▲', theme::STRONG);
    }
    let figures = Span::styled(
        format!("  {}", objectives_line(scenario, &subject.regimen)),
        theme::FAINT,
    );
    let line = vec![
        Span::raw(format!(
            "{}: limits ",
            state.subject_title().trim_end_matches(" regimen")
        )),
        figures::brief(state, &subject.regimen),
        figures,
    ];
    screen.line(body, usize::from(grid.height) + 3, line);
    let spots = (0..grid.width).map(|x| {
        (
            [f64::from(grid.x + x), f64::from(grid.y)],
            Command::Select(point_at(x)),
        )
    });
    screen.targets.push(Target {
        area: grid,
        spots: spots.collect(),
    });
}
