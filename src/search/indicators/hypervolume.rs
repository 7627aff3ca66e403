//! The exact hypervolume, by slicing along one objective after another.
//!
//! Each slab's base is a hypervolume of one objective fewer. Bases of one and two objectives are
//! updated point by point, so only fronts of four or more objectives recurse.

/// Where the box of a hypervolume ends, in objectives scaled from 0 to 1. It is beyond 1, so that
/// the ends of a front count too.
pub const REFERENCE: f64 = 1.1;

/// The volume that `points` dominate within the box that ends at `reference` in every objective.
pub fn hypervolume(points: &[&[f64]], reference: f64) -> f64 {
    let mut inside: Vec<&[f64]> = points
        .iter()
        .copied()
        .filter(|f| f.iter().all(|&value| value < reference))
        .collect();
    let Some(first) = inside.first() else {
        return 0.0;
    };
    let objectives = first.len();
    sum_of_slabs(&mut inside, objectives, reference)
}

/// The hypervolume in the first `objectives`, swept along the last of these.
fn sum_of_slabs(points: &mut [&[f64]], objectives: usize, reference: f64) -> f64 {
    let last = objectives - 1;
    points.sort_by(|a, b| a[last].total_cmp(&b[last]));
    let mut volume = 0.0;
    let mut base = 0.0_f64;
    let mut staircase = Vec::new();
    let mut swept = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        match objectives {
            1 => base = 1.0,
            2 => base = base.max(reference - point[0]),
            3 => {
                let corner = Corner {
                    x: point[0],
                    y: point[1],
                };
                base += add_corner(&mut staircase, corner, reference);
            }
            _ => {
                swept.push(point);
                base = sum_of_slabs(&mut swept, last, reference);
            }
        }
        let top = points.get(index + 1).map_or(reference, |next| next[last]);
        volume += base * (top - point[last]);
    }
    volume
}

/// A point of a front of two objectives.
#[derive(Clone, Copy)]
struct Corner {
    x: f64,
    y: f64,
}

/// Puts `new` into a staircase that descends to the right, and returns the area that it adds.
fn add_corner(staircase: &mut Vec<Corner>, new: Corner, reference: f64) -> f64 {
    let first = staircase.partition_point(|corner| corner.x < new.x);
    let mut height = if first == 0 {
        reference
    } else {
        staircase[first - 1].y
    };
    let covered_from_left = height <= new.y;
    let covered_from_below = staircase
        .get(first)
        .is_some_and(|corner| corner.x == new.x && corner.y <= new.y);
    if covered_from_left || covered_from_below {
        return 0.0;
    }

    // The new area is a strip up to each corner that `new` dominates, and one more after them.
    let mut area = 0.0;
    let mut left = new.x;
    let mut end = first;
    while end < staircase.len() && staircase[end].y >= new.y {
        let dominated = staircase[end];
        area += (dominated.x - left) * (height - new.y);
        left = dominated.x;
        height = dominated.y;
        end += 1;
    }
    let right = staircase.get(end).map_or(reference, |corner| corner.x);
    area += (right - left) * (height - new.y);
    staircase.splice(first..end, [new]);
    area
}
