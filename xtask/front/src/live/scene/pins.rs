//! The pinned curves: their limits, colours and names.

use shared::simulation::Sweep;

use super::member::{Member, Owner, members};
use crate::failure::{Failure, Result};
use crate::live::query::{CommandLine, Query};
use crate::live::track::Track;
use crate::live::words;

const MAX_PINS: usize = 8;
/// Most pinned curves, families counted by their members.
const MAX_CURVES: usize = 24;
/// A pin keeps its colour whatever the form does.
const COLOURS: [usize; MAX_PINS] = [9, 2, 7, 6, 5, 3, 8, 4];

/// Adds the curves that `query` pins to the chart's `members`, of which the first is the form's.
/// Returns why the form's curves cannot be pinned too, if they cannot.
pub(super) fn add(
    chart: &mut Vec<Member>,
    query: &Query,
    command_line: &CommandLine,
) -> Result<Option<String>> {
    let pins = Vec::from_iter(query.all("pin").map(Query::parse));
    if let Some(refusal) = excess(pins.len(), 0) {
        return Err(Failure::Usage(refusal));
    }
    let (mut curves, mut count) = (Vec::<Vec<Member>>::new(), 0);
    for (number, pin) in pins.iter().enumerate() {
        let mut colours = COLOURS;
        let first = pin.get("colour").and_then(|text| text.parse().ok()).unwrap_or(number);
        colours.rotate_left(first % COLOURS.len());
        let mut rest = members(pin.run(command_line)?, Owner::Pin, &colours);
        count += rest.len();
        while let Some(length) = rest.chunk_by(Member::goes_on_in).next().map(<[Member]>::len) {
            let mut curve = Vec::from_iter(rest.drain(..length));
            let known = chart.chunk_by_mut(Member::goes_on_in);
            let mut known = known.chain(curves.iter_mut().map(Vec::as_mut_slice));
            if let Some(same) = known.find(|known| repeats(known, &curve)) {
                same[0].pin.get_or_insert(number);
            } else {
                curve[0].pin = Some(number);
                curves.push(curve);
            }
        }
    }
    if let Some(refusal) = excess(pins.len(), count) {
        return Err(Failure::Usage(refusal));
    }
    let own = || chart.chunk_by(Member::goes_on_in).filter(|own| own[0].owner == Owner::Form);
    let refusal = match own().all(|own| own[0].pin.is_some()) {
        true => Some("This setting is pinned already.".into()),
        false => excess(pins.len() + 1, count + own().flatten().count()),
    };
    let tracks = Vec::from_iter(curves.iter().map(|curve| &curve[0].track));
    let names = names(&tracks, &chart[0].track);
    for (curve, name) in curves.into_iter().zip(names) {
        chart.extend(curve.into_iter().map(|piece| Member { label: name.clone(), ..piece }));
    }
    Ok(refusal)
}

fn repeats(a: &[Member], b: &[Member]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.track.repeats(&b.track))
}

/// Why a chart cannot hold so many pins, with so many curves between them.
fn excess(pins: usize, curves: usize) -> Option<String> {
    let limit = match pins > MAX_PINS {
        true => Some(format!("{MAX_PINS} pins")),
        false => (curves > MAX_CURVES).then(|| format!("{MAX_CURVES} pinned curves")),
    };
    limit.map(|limit| format!("A chart holds at most {limit}. Remove a pin to make room."))
}

/// A different name for each of `pins`, which says what sets it apart from them and from `own`.
fn names(pins: &[&Track], own: &Track) -> Vec<String> {
    let mut names = Vec::from_iter(pins.iter().map(|pin| phrases(pin, pins, own)));
    // Pins of one setting may still differ in their points, or in when a point stops.
    let traits = Vec::from_iter(pins.iter().enumerate().map(|(index, Track { sweep, .. })| {
        let (first, last) = (sweep.xs[0], sweep.xs[sweep.xs.len() - 1]);
        let span = format!("{} from {first} to {last}", sweep.x_flag);
        [span, sweep.rule.flags(sweep.metric), format!("no. {}", index + 1)]
    }));
    for kind in 0..3 {
        let before = names.clone();
        for (index, name) in names.iter_mut().enumerate() {
            let (own, mut others) = (&traits[index][kind], before.iter().zip(&traits));
            let helps = others.any(|(other, theirs)| other == name && theirs[kind] != *own);
            name.extend(helps.then(|| own.clone()));
        }
    }
    let text = |phrases: Vec<String>| match phrases[..] {
        [] => "pinned: the same link".into(),
        _ => format!("pinned: {}", phrases.join(", ")),
    };
    names.into_iter().map(text).collect()
}

/// The settings in which `pin` differs from the other `pins` or from the form's `own` curve.
fn phrases(pin: &Track, pins: &[&Track], own: &Track) -> Vec<String> {
    let (link, others) = (pin.sweep.setting.paper(), pins.iter().copied().chain([own]));
    let mut alike: Vec<&Sweep> = others.map(|other| &other.sweep).collect();
    alike.retain(|other| other.setting.paper() == link);
    let mut phrases = words::differences(&pin.sweep, &alike);
    if own.sweep.setting.paper() != link {
        phrases = words::phrases(&pin.sweep, |declared, value| value != declared.default);
        phrases.insert(0, link.into());
    }
    phrases.extend((pin.seed != own.seed).then(|| format!("seed {}", pin.seed)));
    phrases
}
