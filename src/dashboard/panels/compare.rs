//! The regimen on screen beside the pins and two baselines: courses overlaid, figures and doses side by side.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{columns, rows, stack};
use crate::chart::{Dash, Ink};
use crate::dashboard::widgets::{Screen, ellipsis, plot, sample};
use crate::dashboard::{State, theme};
use crate::report::figures::brief_verdict;
use crate::report::{charts, course};

const LABEL: u16 = 18;
const CELL: u16 = 12;

pub fn render(screen: &mut Screen, state: &State, area: Rect) {
    let compared = &state.views.compared;
    let width = LABEL + CELL * compared.len() as u16;
    let courses: Vec<_> = compared
        .iter()
        .map(|(label, subject)| (label.as_str(), &subject.course))
        .collect();
    let overlay = course::overlay(&state.scenario, &courses);
    let (table, areas) = if area.width >= width + 50 {
        let [table, right] = columns(area, [Length(width), Fill(1)]);
        (table, stack::above_each_other(right, overlay.len()))
    } else {
        let [top, table] = rows(area, [Fill(4), Fill(5)]);
        (table, stack::side_by_side(top, overlay.len()))
    };

    for (mut chart, area) in overlay.into_iter().zip(areas) {
        // Where room is short, the table's header is the legend.
        if area.height < 12 {
            chart
                .series
                .iter_mut()
                .filter(|series| series.ink != Ink::Alarm)
                .for_each(|series| series.name.clear());
        }
        plot(screen, &chart, area);
    }
    side_by_side(screen, state, table);
}

fn side_by_side(screen: &mut Screen, state: &State, area: Rect) {
    let (table, compared) = (state.comparison_table(), &state.views.compared);
    let height = usize::from(area.height.saturating_sub(2));
    let first = state
        .views
        .scroll
        .min(table.rows.len().saturating_sub(height));
    let note = if first + height < table.rows.len() {
        "↓ more"
    } else {
        ""
    };
    let body = screen.heading(area, "Regimens", note);
    let cell = usize::from(((area.width - LABEL) / compared.len().max(1) as u16).min(CELL + 2));
    let label = |text: &str| {
        format!(
            "{:<width$}",
            ellipsis(text, usize::from(LABEL)),
            width = usize::from(LABEL)
        )
    };
    let entry = |text: &str| format!("{:>cell$}", ellipsis(text, cell - 1));

    let names = compared.iter().enumerate().map(|(index, (name, _))| {
        Span::styled(entry(name), theme::ink(charts::nth_ink(index)).bold())
    });
    let hint = Span::styled(
        label(if state.pins.is_empty() {
            "p pins one"
        } else {
            ""
        }),
        theme::FAINT,
    );
    screen.line(
        body,
        0,
        std::iter::once(hint).chain(names).collect::<Line>(),
    );
    for index in 0..compared.len() {
        let (x, dash) = (
            area.x + LABEL + (cell * (index + 1)) as u16 - 4,
            sample(Dash::nth(index), screen.look.ascii),
        );
        screen.text(
            x,
            area.y,
            &format!(" {dash} "),
            theme::ink(charts::nth_ink(index)),
        );
    }
    for (row, cells) in table.rows.iter().skip(first).enumerate().take(height) {
        let style = |column: usize| match cells[0].shown.as_str() {
            "Limits" if column > 0 => {
                theme::tone(brief_verdict(&state.scenario, &compared[column - 1].1.regimen).0)
            }
            name if name.starts_with(' ') => theme::FAINT,
            _ => theme::PLAIN,
        };
        let text = |column: usize| {
            if column == 0 {
                label(&cells[0].shown)
            } else {
                entry(&cells[column].shown)
            }
        };
        screen.line(
            body,
            row + 1,
            (0..cells.len())
                .map(|column| Span::styled(text(column), style(column)))
                .collect::<Line>(),
        );
    }
}
