//! The panels of a paper's charts, as places to start from.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use shared::report::{Content, Curve, Panel, Quality, Source};
use shared::simulation::{Limit, StopRule, Sweep};

use crate::draw::Heading;
use crate::failure::Result;
use crate::{gallery, papers};

/// The page's limit on a point, unless the form says otherwise: enough for rates near 1e-5.
pub(super) const LIVE_TRIALS: u64 = 3_000_000;

/// One panel of a figure, with stop rules that suit a live page.
pub(super) struct Start {
    /// Its name in the page's address: `fig04`, or `fig08/2` for a second panel.
    pub(super) name: String,
    pub(super) caption: String,
    pub(super) heading: Heading,
    pub(super) panel: Panel,
}

impl Start {
    /// Its simulated curves.
    pub(super) fn sweeps(&self) -> impl Iterator<Item = (&Curve, &Sweep)> {
        self.panel.curves.iter().filter_map(|curve| Some((curve, curve.sweep()?)))
    }
}

/// Every panel of the paper called `link`; the baseline has none. A paper is asked only once.
pub(super) fn starts(link: &'static str) -> Result<Arc<[Start]>> {
    static KNOWN: Mutex<BTreeMap<&str, Arc<[Start]>>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if !known.contains_key(link) {
        known.insert(link, gather(link)?.into());
    }
    Ok(known[link].clone())
}

fn gather(link: &str) -> Result<Vec<Start>> {
    let mut starts = Vec::new();
    let Ok(paper) = papers::find(link) else { return Ok(starts) };
    for figure in paper.figures(Quality::Full)? {
        let Content::Chart(panels) = &figure.content else { continue };
        for (index, mut panel) in panels.iter().cloned().enumerate() {
            let (mut name, mut caption) = (figure.name.to_owned(), gallery::caption(&figure));
            let heading =
                Heading { title: format!("{link}, {caption}"), settings: figure.settings.clone() };
            if panels.len() > 1 {
                name += &format!("/{}", index + 1);
                caption += &format!(" ({})", panel.title);
            }
            panel.curves.iter_mut().for_each(shorten);
            starts.push(Start { name, caption, heading, panel });
        }
    }
    Ok(starts)
}

/// A printed curve may take minutes. Those with a fixed number of frames, as in EXIT charts, do not.
fn shorten(curve: &mut Curve) {
    if let Source::Sweep(sweep) = &mut curve.source
        && sweep.rule.precision.is_some()
    {
        sweep.rule = StopRule::default();
        sweep.rule.limit = Limit::Trials(LIVE_TRIALS);
    }
}
