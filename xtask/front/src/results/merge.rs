//! Joining shards and pooling seeds. Only integer sums are added, so both are exact.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use shared::simulation::{Kind, Metric, Row, Stop};

use super::{Source, axis, fixed_flags, flag_pairs, identity};
use crate::console::listed;
use crate::failure::{Failure, Result};

/// A row and the file that it came from.
#[derive(Clone, Copy)]
struct Part<'a> {
    file: &'a str,
    row: &'a Row,
}

/// What rows must have in common to be added.
#[derive(PartialEq, Eq, Hash)]
struct Quantity<'a> {
    paper: &'a str,
    curve: &'a str,
    params: &'a str,
    x_bits: u64,
    iteration: usize,
    metric: Metric,
}

/// One row for each point, pass and metric. The order of `sources` makes no difference.
pub(crate) fn merge(mut sources: Vec<Source>) -> Result<Vec<Row>> {
    sources.sort_by(|a, b| {
        let start = |source: &Source| source.rows.first().map(|row| (row.x, row.seed, row.shard));
        start(a).partial_cmp(&start(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let is_typed = |flag| {
        let mut rows = sources.iter().flat_map(|source| &source.rows);
        rows.any(|row| flag_pairs(row).any(|(typed, _)| typed == flag))
    };
    if is_typed("snr") && is_typed("esn0") {
        sources.iter_mut().flat_map(|source| &mut source.rows).for_each(axis::rename_esn0_to_snr);
    }
    check_alike(&sources)?;
    check_revisions(&sources)?;
    identity::check(&sources)?;
    let mut places = HashMap::new();
    let mut quantities: Vec<Vec<Part>> = Vec::new();
    for source in &sources {
        for row in &source.rows {
            let Row { paper, curve, params, iteration, metric, .. } = row;
            let quantity = Quantity {
                paper,
                curve,
                params,
                x_bits: row.x.to_bits(),
                iteration: *iteration,
                metric: *metric,
            };
            let place = *places.entry(quantity).or_insert(quantities.len());
            quantities.resize_with(quantities.len().max(place + 1), Vec::new);
            quantities[place].push(Part { file: &source.name, row });
        }
    }
    // Points that ran apart join their curve, and the curves keep their order.
    let mut curves = HashMap::new();
    for (place, parts) in quantities.iter().enumerate() {
        curves.entry(&parts[0].row.curve).or_insert(place);
    }
    quantities.sort_by_key(|parts| curves[&parts[0].row.curve]);
    quantities.iter().map(|parts| pool_seeds(parts)).collect()
}

fn refuse<T>(cause: String) -> Result<T> {
    Err(Failure::Usage(format!("cannot merge: {cause}")))
}

/// Files may differ in their points, seeds and shards, and in nothing else.
fn check_alike(sources: &[Source]) -> Result<()> {
    let describe = |row: &Row| {
        let setting = [vec![row.paper.clone()], fixed_flags(row)].concat().join(" ");
        let label = if row.curve == row.paper {
            String::new()
        } else {
            format!(", labelled '{}'", row.curve)
        };
        format!("`{setting}` over {}{label}", row.x_name)
    };
    // One file may have formulas that the others lack.
    let curves = |source: &Source| {
        source
            .rows
            .iter()
            .filter(|row| row.theory.is_none())
            .map(describe)
            .collect::<BTreeSet<String>>()
    };
    let Some((first, others)) = sources.split_first() else { return Ok(()) };
    let expected = curves(first);
    for other in others {
        let found = curves(other);
        if found != expected {
            let sample = |of: &BTreeSet<String>, not_in| {
                of.difference(not_in).next().or(of.first()).cloned()
            };
            let (ours, theirs) = (sample(&expected, &found), sample(&found, &expected));
            let (ours, theirs) = (ours.unwrap_or_default(), theirs.unwrap_or_default());
            return refuse(format!(
                "unlike settings: {} holds {ours}, but {} holds {theirs}",
                first.name, other.name
            ));
        }
    }
    Ok(())
}

/// Counts from before a correction may neither be added to later ones nor share a curve with them.
fn check_revisions(sources: &[Source]) -> Result<()> {
    let mut first_seen = HashMap::new();
    for source in sources {
        for row in &source.rows {
            let line = (&row.paper, &row.curve, fixed_flags(row));
            let (file, revision) = *first_seen.entry(line).or_insert((&source.name, row.revision));
            if revision != row.revision {
                return refuse(format!(
                    "`{} {}` has been corrected between the builds that made {file} (revision \
                    {revision}) and {} (revision {}), so their counts cannot be mixed. The files \
                    are kept as they are: run the one of the lower revision again",
                    row.paper, row.params, source.name, row.revision
                ));
            }
        }
    }
    Ok(())
}

fn pool_seeds(parts: &[Part]) -> Result<Row> {
    if parts[0].row.kind == Kind::Formula {
        return Ok(parts[0].row.clone());
    }
    let mut by_seed: BTreeMap<u64, Vec<Part>> = BTreeMap::new();
    parts.iter().for_each(|part| by_seed.entry(part.row.seed).or_default().push(*part));
    let runs = by_seed.values().map(|shards| join_shards(shards)).collect::<Result<Vec<Row>>>()?;

    let mut seeds: BTreeMap<u64, &str> = BTreeMap::new();
    for part in by_seed.values().map(|shards| shards[0]) {
        for seed in part.row.seeds()? {
            if let Some(other) = seeds.insert(seed, part.file) {
                return refuse(format!(
                    "{other} and {} both hold the frames of seed {seed}",
                    part.file
                ));
            }
        }
    }
    let mut pooled = sum(&runs.iter().collect::<Vec<_>>())?;
    if runs.len() > 1 {
        let others: Vec<String> =
            seeds.keys().filter(|&&seed| seed != pooled.seed).map(u64::to_string).collect();
        pooled.other_seeds = others.join(" ");
        pooled.stop = Stop::Merged;
        pooled.stop_rule.clear();
    }
    Ok(pooled)
}

/// The row that the undivided run would have given.
fn join_shards(parts: &[Part]) -> Result<Row> {
    let Part { file: first_file, row: first } = parts[0];
    let (seed, shards) = (first.seed, first.shards);
    let point = format!("seed {seed} at --{} {}", first.x_name, first.x);
    let mut files = BTreeMap::new();
    for &Part { file, row } in parts {
        if (row.shards, row.run_frames) != (shards, first.run_frames) {
            return refuse(format!(
                "{first_file} and {file} share {point}, but differ in --frames or in the N of --shard"
            ));
        }
        match files.insert(row.shard, file) {
            Some(other) if shards == 1 => {
                return refuse(format!(
                    "{point} is given twice, in {other} and {file}: pool runs on different seeds"
                ));
            }
            Some(other) => {
                return refuse(format!(
                    "shard {}/{shards} is given twice, in {other} and {file}",
                    row.shard
                ));
            }
            None if shards > 1 && row.stop == Stop::Interrupted => {
                return refuse(format!(
                    "shard {}/{shards} in {file} is unfinished: its command resumes it",
                    row.shard
                ));
            }
            None => {}
        }
    }
    let missing = (0..shards).filter(|shard| !files.contains_key(shard));
    let missing: Vec<String> = missing.map(|shard| format!("{shard}/{shards}")).collect();
    if !missing.is_empty() {
        return refuse(format!("missing shards of {point}: {}", listed(&missing)));
    }
    let mut whole = sum(&parts.iter().map(|part| part.row).collect::<Vec<_>>())?;
    if shards > 1 && whole.frames != first.run_frames {
        return refuse(format!(
            "the shards of {point} hold {} frames, not {}",
            whole.frames, first.run_frames
        ));
    }
    (whole.shard, whole.shards, whole.run_frames) = (0, 1, 0);
    Ok(whole)
}

/// The first row, with the sums of all.
fn sum(rows: &[&Row]) -> Result<Row> {
    let mut first = rows[0].clone();
    first.set_tally(first.tally());
    let Row { x_name, x, .. } = rows[0];
    match rows[1..].iter().try_fold(first, |total, row| total.pooled(row)) {
        Some(total) => Ok(total),
        None => refuse(format!("the counts at --{x_name} {x} are too large to add")),
    }
}
