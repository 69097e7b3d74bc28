//! From rows to the points of a picture.

use shared::simulation::{Kind, Metric, Row};

use crate::draw::{Interval, Mark};

/// A point without an interval.
pub(super) fn plain(x: f64, y: f64) -> Mark {
    Mark { x, y, interval: None, upper_bound: false }
}

/// Value against x, by rising x. A point without errors stands at its bound.
pub(super) fn curve(rows: &[&Row]) -> Vec<Mark> {
    let mark = |row: &&Row| match row.kind {
        Kind::UpperBound => Mark { upper_bound: true, ..plain(row.x, row.high) },
        Kind::Measured => Mark {
            interval: Some(Interval { low: row.low, high: row.high, is_rough: row.rough }),
            ..plain(row.x, row.value)
        },
        _ => plain(row.x, row.value),
    };
    let mut marks: Vec<Mark> = rows.iter().map(mark).collect();
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

/// x against value: the decoder's curve in an EXIT chart.
pub(super) fn mirrored(rows: &[&Row]) -> Vec<Mark> {
    curve(rows).iter().filter(|mark| !mark.upper_bound).map(|mark| plain(mark.y, mark.x)).collect()
}

/// The corners of a trajectory: from the origin, the detector goes up and the decoder right.
pub(super) fn staircase(rows: &[&Row]) -> Vec<Mark> {
    let mut rows = rows.to_vec();
    rows.sort_by_key(|row| (row.iteration, row.metric == Metric::MiFeedback));
    let (mut x, mut y) = (0.0, 0.0);
    let mut corners = vec![plain(x, y)];
    for row in rows {
        *(if row.metric == Metric::MiFeedback { &mut x } else { &mut y }) = row.value;
        corners.push(plain(x, y));
    }
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_staircase_goes_up_first() {
        let row = |iteration, metric, value| {
            let mut row = Row::formula("toy", "snr", 0.0, metric, value);
            row.iteration = iteration;
            row
        };
        let rows =
            [row(2, Metric::Mi, 0.7), row(1, Metric::MiFeedback, 0.2), row(1, Metric::Mi, 0.5)];
        let corners: Vec<_> =
            staircase(&rows.each_ref()).iter().map(|mark| (mark.x, mark.y)).collect();
        assert_eq!(corners, [(0.0, 0.0), (0.0, 0.5), (0.2, 0.5), (0.2, 0.7)]);
    }
}
