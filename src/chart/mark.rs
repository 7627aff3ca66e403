//! How a series looks: its mark, its dash or glyph, and its ink.

/// The kind of drawing that a series' points make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line(Dash),
    Points(Glyph),
    /// From zero up. Bars of different series differ by this number's pattern.
    Bars(usize),
    /// Shading between pairs of points, each the low and the high edge at one x.
    Band,
    /// A vertical line at each point's x.
    Upright,
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    Long,
}

/// The shape of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph {
    Dot,
    /// For points so many that they form a curve.
    Grain,
    Disc,
    Ring,
    Cross,
    Plus,
    Diamond,
    Triangle,
    Square,
    /// The regimen being looked at.
    Selected,
    Letter(char),
}

/// What a colour is for. The terminal and SVG each choose the colour itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Faint,
    /// For limits and what breaks them.
    Alarm,
    /// One of a cycle of colours that colour-blind readers can tell apart.
    Hue(usize),
}

impl Dash {
    /// For the lines of several regimens or runs on one chart.
    pub fn nth(index: usize) -> Self {
        const CYCLE: [Dash; 4] = [Dash::Solid, Dash::Dashed, Dash::Dotted, Dash::Long];
        CYCLE[index % CYCLE.len()]
    }
}

impl Glyph {
    /// For the fronts of several runs on one chart.
    pub fn nth(index: usize) -> Self {
        const CYCLE: [Glyph; 9] = [
            Glyph::Disc,
            Glyph::Triangle,
            Glyph::Square,
            Glyph::Plus,
            Glyph::Ring,
            Glyph::Diamond,
            Glyph::Letter('1'),
            Glyph::Letter('2'),
            Glyph::Letter('3'),
        ];
        CYCLE[index % CYCLE.len()]
    }
}
