//! Dividing a rectangle among points, so that each gets what is nearest to it.

type Point = [f64; 2];

/// The corners of each point's cell. Equal points share one.
pub fn cells(points: &[Point], [width, height]: Point) -> Vec<Vec<Point>> {
    let mut cells = Vec::new();
    for &site in points {
        let mut cell = vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
        for &other in points {
            cell = nearer_part(&cell, site, other);
        }
        cells.push(cell);
    }
    cells
}

/// The part of a convex polygon that is no further from `site` than from `other`.
fn nearer_part(polygon: &[Point], site: Point, other: Point) -> Vec<Point> {
    let squared = |a: Point, b: Point| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2);
    // It is linear in the corner, so it is zero where an edge crosses the border.
    let lead = |corner: Point| squared(corner, other) - squared(corner, site);
    let mut part = Vec::new();
    for (place, &from) in polygon.iter().enumerate() {
        let to = polygon[(place + 1) % polygon.len()];
        if lead(from) >= 0.0 {
            part.push(from);
        }
        if lead(from) * lead(to) < 0.0 {
            let share = lead(from) / (lead(from) - lead(to));
            part.push([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
        }
    }
    part
}

#[cfg(test)]
mod tests {
    #[test]
    fn two_points_meet_halfway() {
        let cells = super::cells(&[[1.0, 1.0], [5.0, 1.0]], [10.0, 4.0]);
        assert_eq!(cells[0], [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [0.0, 4.0]]);
        assert_eq!(cells[1], [[3.0, 0.0], [10.0, 0.0], [10.0, 4.0], [3.0, 4.0]]);
    }
}
