//! Sorting the rows of any files into curves, and naming each by what sets it apart.

use shared::exit::Side;
use shared::simulation::Row;

use super::{Source, fixed_flags, identity};
use crate::failure::{Failure, Result};
use crate::family::MAX_CURVES;

/// The rows of one setting in one file, with all their passes and metrics.
pub(super) struct Group<'a> {
    /// Its entry in the legend.
    pub(super) label: String,
    /// One row at least.
    pub(super) rows: Vec<&'a Row>,
    /// The number of its file among the sources.
    pub(super) source: usize,
    flags: Vec<String>,
    file: &'a str,
}

impl<'a> Group<'a> {
    pub(super) fn first(&self) -> &'a Row {
        self.rows[0]
    }

    /// Whether the rows are that side of an EXIT chart.
    pub(super) fn is_side(&self, side: Side) -> bool {
        self.flags.contains(&format!("--side {side}"))
    }

    fn takes(&self, row: &Row, flags: &[String]) -> bool {
        let first = self.first();
        (&first.curve, &first.paper, &first.x_name) == (&row.curve, &row.paper, &row.x_name)
            && (first.seed, first.shard) == (row.seed, row.shard)
            && self.flags == flags
            && identity::agree(&first.detector, &row.detector)
    }
}

/// The curves that `sources` hold.
pub(super) fn groups(sources: &[Source]) -> Result<Vec<Group<'_>>> {
    let mut groups: Vec<Group> = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let start = groups.len();
        for row in &source.rows {
            let flags = line_flags(row);
            match groups[start..].iter_mut().find(|group| group.takes(row, &flags)) {
                Some(group) => group.rows.push(row),
                None => {
                    let label = if row.curve.is_empty() { &row.paper } else { &row.curve };
                    groups.push(Group {
                        label: label.clone(),
                        rows: vec![row],
                        source: index,
                        flags,
                        file: &source.name,
                    });
                }
            }
            check_count(groups.len())?;
        }
    }
    tell_apart(&mut groups, |group| group.flags.clone());
    tell_apart(&mut groups, |group| vec![format!("--seed {}", group.first().seed)]);
    tell_apart(&mut groups, |group| vec![format!("({})", group.file)]);
    tell_apart(&mut groups, |group| vec![group.first().detector.clone()]);
    Ok(groups)
}

/// The flags that stay fixed along the line that `row` belongs to.
fn line_flags(row: &Row) -> Vec<String> {
    let mut flags = fixed_flags(row);
    // A trajectory is a whole line at each point, and runs through all values of `ia`.
    if flags.contains(&format!("--side {}", Side::Trajectory)) {
        flags.retain(|flag| !flag.starts_with("--ia "));
        flags.push(format!("--{} {}", row.x_name, row.x));
    }
    flags
}

/// Refuses more curves than a picture can hold.
pub(super) fn check_count(curves: usize) -> Result<()> {
    if curves > MAX_CURVES {
        return Err(Failure::Usage(format!(
            "there are too many curves: a picture holds at most {MAX_CURVES}"
        )));
    }
    Ok(())
}

/// Where groups share a label, adds to each those of its `traits` that not all of them have.
fn tell_apart(groups: &mut [Group], traits: impl Fn(&Group) -> Vec<String>) {
    let label = |group: &Group| {
        let namesakes: Vec<_> =
            groups.iter().filter(|other| other.label == group.label).map(&traits).collect();
        let mut own = traits(group);
        own.retain(|one| !namesakes.iter().all(|theirs| theirs.contains(one)));
        [vec![group.label.clone()], own].concat().join(" ")
    };
    let labels: Vec<String> = groups.iter().map(label).collect();
    groups.iter_mut().zip(labels).for_each(|(group, label)| group.label = label);
}

/// The flags that all groups have.
pub(super) fn common_flags(groups: &[Group]) -> String {
    let mut flags = groups.first().map(|group| group.flags.clone()).unwrap_or_default();
    flags.retain(|flag| groups.iter().all(|group| group.flags.contains(flag)));
    flags.join(" ")
}
