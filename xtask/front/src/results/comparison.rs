//! A picture of any results and curve files, with axes and legend worked out from them.

use std::collections::BTreeSet;

use shared::report::Table;
use shared::simulation::Row;

use super::curve::{Curve, Points};
use super::inputs::Inputs;
use super::legend::{self, Group};
use super::sheet::Sheet;
use super::{Choice, Source};
use crate::console::{listed, note};
use crate::draw::{self, Heading, Mark, Plot, Series};
use crate::failure::Result;
use crate::papers;

/// What to draw together.
pub(crate) struct Comparison {
    pub(crate) inputs: Inputs,
    pub(crate) title: Option<String>,
    pub(crate) choice: Choice,
}

impl Comparison {
    /// The picture of one run.
    pub(crate) fn of(rows: &[Row]) -> Self {
        let source = Source { name: "the run".into(), rows: rows.to_vec() };
        Self { inputs: Inputs::of(vec![source]), title: None, choice: Choice::default() }
    }

    /// The picture as SVG.
    pub(crate) fn draw(&self) -> Result<String> {
        let (heading, plots) = self.plots()?;
        Ok(draw::chart(&heading, &plots)?)
    }

    /// What the picture shows: a panel for each swept parameter.
    pub(crate) fn plots(&self) -> Result<(Heading, Vec<Plot>)> {
        let groups = legend::groups(&self.inputs.sources)?;
        let (sheets, _) = sheets(self.curves(&groups)?);
        Ok((self.heading(&groups), sheets.iter().map(Sheet::plot).collect::<Result<_>>()?))
    }

    /// The points that the picture would show, as CSV.
    pub(crate) fn points(&self) -> Result<String> {
        let groups = legend::groups(&self.inputs.sources)?;
        let (sheets, places) = sheets(self.curves(&groups)?);
        let lines = sheets.iter().map(|sheet| Ok(sheet.plot()?.series.into_iter()));
        let mut lines = lines.collect::<Result<Vec<_>>>()?;
        let mut table = Table::new(["curve", "x", "y"]);
        for Series { label, points, .. } in places.into_iter().filter_map(|at| lines[at].next()) {
            let bounds: Vec<f64> = points.iter().filter(|p| p.upper_bound).map(|p| p.x).collect();
            if !bounds.is_empty() {
                note!("{label}: y is an upper bound at x = {}", listed(&bounds));
            }
            let is_rough = |mark: &&Mark| mark.interval.is_some_and(|interval| interval.is_rough);
            let rough: Vec<f64> = points.iter().filter(is_rough).map(|mark| mark.x).collect();
            if !rough.is_empty() {
                note!("{label}: y rests on a few bad frames at x = {}", listed(&rough));
            }
            let row = |mark: &Mark| vec![label.clone(), mark.x.to_string(), mark.y.to_string()];
            table.rows.extend(points.iter().map(row));
        }
        Ok(table.to_csv()?)
    }

    /// The chosen curves.
    fn curves<'a>(&'a self, groups: &[Group<'a>]) -> Result<Vec<Curve<'a>>> {
        let mut curves = self.inputs.curves(groups, true)?;
        self.choice.check(&Vec::from_iter(curves.iter().map(|curve| curve.label.as_str())))?;
        curves.retain(|curve| self.choice.keeps(&curve.label));
        // A curve keeps its colour when others are left out, unless the colours would repeat.
        let families = BTreeSet::from_iter(curves.iter().map(|curve| curve.style.family));
        if families.last() >= Some(&draw::FAMILIES) {
            for Curve { style, .. } in &mut curves {
                style.family = families.range(..style.family).count();
            }
        }
        Ok(curves)
    }

    fn heading(&self, groups: &[Group]) -> Heading {
        let mut papers: BTreeSet<&str> =
            groups.iter().map(|group| papers::link_name(&group.first().paper)).collect();
        papers.remove("");
        let papers =
            if papers.is_empty() { "Curves".into() } else { listed(&Vec::from_iter(papers)) };
        Heading {
            title: self.title.clone().unwrap_or(papers),
            settings: legend::common_flags(groups),
        }
    }
}

/// The panels, and for each curve the number of its own.
fn sheets(curves: Vec<Curve<'_>>) -> (Vec<Sheet<'_>>, Vec<usize>) {
    let (mut sheets, mut places) = (Vec::<Sheet>::new(), vec![0; curves.len()]);
    // Results make the panels, and curve files then look for the one that suits them.
    let mut order = Vec::from_iter(curves.iter().enumerate());
    order.sort_by_key(|(_, curve)| curve.style.family);
    for (at, curve) in order {
        let is_overlay = matches!(curve.points, Points::Overlay(_));
        let may_fit = |sheet: &Sheet| {
            let may_be_alike = sheet.x.zip(curve.x).is_none_or(|(a, b)| a.may_be(b));
            is_overlay && sheet.can_show(curve.metric) && may_be_alike
        };
        let exact = sheets.iter().position(|sheet| sheet.takes(curve));
        let place = exact.or(sheets.iter().position(may_fit));
        if is_overlay && !sheets.is_empty() {
            report_place(curve, place.map(|place| &sheets[place]), sheets.len());
        }
        places[at] = place.unwrap_or(sheets.len());
        sheets.extend(place.is_none().then(Sheet::default));
        sheets[places[at]].make_room(curve);
    }
    curves.into_iter().zip(&places).for_each(|(curve, &place)| sheets[place].curves.push(curve));
    (sheets, places)
}

/// Says where a curve file goes, if it does not plainly belong on `sheet`, one of `sheets`.
fn report_place(curve: &Curve, sheet: Option<&Sheet>, sheets: usize) {
    let label = &curve.label;
    let Some(sheet) = sheet else {
        return note!("{label}: its axes are not those of the others, so it gets its own panel");
    };
    match (curve.x, sheet.x) {
        (Some(own), Some(theirs)) if !own.is(theirs) && own.name != theirs.name => {
            if own.is_vague() {
                note!("{label}: its x is called {}, and is taken to be {}", own.name, theirs.name);
            } else {
                note!("{label}: its x is {}, and the others' snr is taken to be that", own.name);
            }
        }
        (None, Some(theirs)) if sheets > 1 => {
            note!("{label}: no header says what its x is, so it is taken to be {}", theirs.name);
        }
        _ => {}
    }
    if let (Some(own), Some(theirs)) = (curve.metric, sheet.metrics.first())
        && !sheet.metrics.contains(&own)
    {
        note!("{label}: it shows {own}, beside curves that show {theirs}");
    }
}
