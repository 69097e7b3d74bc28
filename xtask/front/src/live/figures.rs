//! The panels of a paper's charts, as places to start from.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use shared::report::{Content, Curve, Panel, Quality, Source};
use shared::simulation::{Kind, Limit, Row, StopRule, Sweep};

use crate::failure::Result;
use crate::gallery::{self, committed};
use crate::papers;

/// The page's limit on a point, unless the form says otherwise: enough for rates near 1e-5.
pub(super) const LIVE_TRIALS: u64 = 3_000_000;

/// One panel of a figure, with stop rules that suit a live page.
pub(super) struct Start {
    /// Its name in the page's address: `fig04`, or `fig08/2` for a second panel.
    pub(super) name: String,
    /// What the paper calls it, what it shows, and at which settings.
    pub(super) number: String,
    pub(super) title: String,
    pub(super) settings: String,
    pub(super) panel: Panel,
    /// The committed rows, each under the label of its curve.
    pub(super) rows: Vec<Row>,
}

impl Start {
    /// Its simulated curves.
    pub(super) fn sweeps(&self) -> impl Iterator<Item = (&Curve, &Sweep)> {
        self.panel.curves.iter().filter_map(|curve| Some((curve, curve.sweep()?)))
    }

    /// The page's address that opens it, with a curve of one's own on its axes.
    pub(super) fn query(&self, link: &str) -> String {
        let is_exit = self.sweeps().all(|(_, sweep)| sweep.setting.value("side").is_some());
        let command = if is_exit { "&command=exit" } else { "" };
        format!("link={link}&figure={}{command}", self.name)
    }

    /// Whether its paper carries those curves. If not, the page simulates them.
    pub(super) fn has_rows(&self) -> bool {
        self.rows.iter().any(|row| row.kind != Kind::Formula)
    }
}

/// Every panel of the paper called `link`; the baseline has none. A paper is asked only once.
pub(super) fn starts(link: &'static str) -> Result<&'static [Start]> {
    static KNOWN: Mutex<BTreeMap<&str, &[Start]>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if !known.contains_key(link) {
        known.insert(link, gather(link)?.leak());
    }
    Ok(known[link])
}

/// The panel of that paper that is called `name`.
pub(super) fn find(link: &'static str, name: &str) -> Result<&'static Start> {
    let starts = starts(link)?;
    let names: Vec<&str> = starts.iter().map(|start| start.name.as_str()).collect();
    let start = starts.iter().find(|start| start.name == name);
    start.ok_or_else(|| papers::unknown("chart", name, &names))
}

fn gather(link: &str) -> Result<Vec<Start>> {
    let mut starts = Vec::new();
    let Ok(paper) = papers::find(link) else { return Ok(starts) };
    for figure in paper.figures(Quality::Full)? {
        let Content::Chart(panels) = &figure.content else { continue };
        let stored = committed::rows(paper, &figure)?;
        for (index, mut panel) in panels.iter().cloned().enumerate() {
            let (mut name, mut title) = (figure.name.to_owned(), figure.title.clone());
            if panels.len() > 1 {
                name += &format!("/{}", index + 1);
                title += &format!(" ({})", panel.title);
            }
            let rows = gallery::panel_rows(panels, &panel, &stored);
            panel.curves.iter_mut().for_each(shorten);
            // The page has its own heading, and no room for an inset.
            (panel.title, panel.inset) = (String::new(), None);
            let number = match gallery::number(figure.name) {
                extra if extra == "extra" => "our extra figure".into(),
                number => number,
            };
            starts.push(Start {
                name,
                number,
                title,
                settings: figure.settings.clone(),
                panel,
                rows,
            });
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
