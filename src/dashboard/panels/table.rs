//! The front as a table that sorts by any column.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{columns, doses, figures, front, rows, scroll};
use crate::dashboard::commands::Command;
use crate::dashboard::widgets::{Screen, ellipsis};
use crate::dashboard::{State, theme};
use crate::number::{counted, percent, short};
use crate::planning::Pick;

/// The width of the point's number with its marks, of a column at most, and of the verdict.
const LEAD: u16 = 8;
const CELL: u16 = 12;
const TAIL: u16 = 15;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let width = LEAD + CELL * state.columns().len() as u16 + TAIL;
    if area.width < width + 45 {
        return table(screen, state, area);
    }
    let [left, right] = columns(area, [Length(width), Fill(1)]);
    let [top, bottom] = rows(right, [Fill(3), Fill(2)]);
    table(screen, state, left);
    front::render(screen, state, top);
    doses::render(screen, state, bottom);
}

fn table(screen: &mut Screen, state: &State, area: Rect) {
    let (scenario, front, order, all) = (
        &state.scenario,
        state.playback.front(),
        state.table_order(),
        state.columns(),
    );
    let body = screen.heading(
        area,
        "Front",
        &format!(
            "{}; a drug's column is its total dose",
            counted(front.len(), "regimen")
        ),
    );
    let cell = ((area.width - LEAD - TAIL) / all.len() as u16).clamp(8, CELL + 2);
    let entry = |text: &str| {
        format!(
            "{:>width$}",
            ellipsis(text, usize::from(cell - 1)),
            width = usize::from(cell)
        )
    };

    let mut header = Line::from(Span::styled(format!("{:>4}{:4}", "#", ""), theme::FAINT));
    for (index, column) in all.iter().enumerate() {
        let name = &scenario.figure(*column).word;
        let sorted = (index == state.views.sort.0 % all.len()).then_some(if state.views.sort.1 {
            "▼"
        } else {
            "▲"
        });
        header.push_span(Span::styled(
            entry(&format!("{}{name}", sorted.unwrap_or(""))),
            if sorted.is_some() {
                theme::ACCENT
            } else {
                theme::STRONG
            },
        ));
        screen.button(
            Rect::new(body.x + LEAD + cell * index as u16, body.y, cell, 1),
            Command::SortBy(index),
        );
    }
    header.push_span(Span::styled("  limits", theme::STRONG));
    screen.line(body, 0, header);

    let height = usize::from(body.height - 1);
    let first = scroll(
        order
            .iter()
            .position(|&index| Some(index) == state.selected)
            .unwrap_or(0),
        order.len(),
        height,
    );
    let picks = Pick::ALL.map(|pick| (state.picked(pick), pick.letter()));
    for (row, &index) in order.iter().skip(first).take(height).enumerate() {
        let (regimen, outcome) = (&front[index], &front[index].outcome);
        let pins = state
            .pins
            .iter()
            .filter(|pin| pin.regimen == **regimen)
            .map(|pin| pin.letter);
        let marks: String = picks
            .iter()
            .filter(|pick| pick.0 == Some(index))
            .map(|pick| pick.1)
            .chain((!regimen.is_sound()).then_some('✗'))
            .chain(pins)
            .take(3)
            .collect();
        let values = all
            .iter()
            .take(usize::from((area.width - LEAD) / cell))
            .map(|&id| match scenario.figure(id).full_reserve() {
                Some(whole) => entry(&percent(outcome[id] / whole)),
                None => entry(&short(outcome[id])),
            });
        let excluded = outcome.feasible && !state.restriction.allows(outcome);
        let style = match Some(index) == state.selected {
            true => theme::CHOSEN,
            false if excluded => theme::FAINT,
            false => theme::PLAIN,
        };
        let text = format!("{:>4} {marks:<3}{} ", index + 1, values.collect::<String>());
        let verdict = if excluded {
            Span::styled("excluded", theme::FAINT)
        } else {
            figures::brief(state, regimen)
        };
        screen.line(
            body,
            row + 1,
            vec![Span::styled(text, style), Span::raw(" "), verdict],
        );
        screen.button(
            Rect {
                y: body.y + 1 + row as u16,
                height: 1,
                ..body
            },
            Command::Select(index),
        );
    }
}
