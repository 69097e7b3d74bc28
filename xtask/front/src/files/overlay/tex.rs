//! The plots of a pgfplots picture, as matlab2tikz and tikzplotlib write them too.

use regex_lite::Regex;

use super::columns::Pick;
use super::names::{Name, short};
use super::table::Table;

/// Most plots that are looked at: more than may be drawn, even if some are comments.
const MAX_PLOTS: usize = 400;
/// What may stand in braces: anything, with braces up to two deep.
const BRACED: &str = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*";
/// An entry of a list, in braces or not.
const VALUE: &str = r"(?:\{(@)\}|((?:\{@\}|\[[^\]]*\]|[^,\[\]{}])*))";

/// The text of one `\addplot`'s points, and what the picture says of them.
#[derive(Default)]
pub(super) struct Plot<'a> {
    pub(super) text: &'a str,
    pub(super) legend: Option<&'a str>,
    /// The labels of the x and the y axis; may be empty.
    pub(super) labels: [&'a str; 2],
    /// The columns that its options pick, as `--columns` would.
    pub(super) columns: Option<String>,
}

impl Plot<'_> {
    /// Gives `table` the legend, and the labels of the axes where those say what its curve shows.
    pub(super) fn name(&self, table: &mut Table, picks: &[Pick]) {
        if let Some(legend) = self.legend.map(short) {
            table.columns.iter_mut().for_each(|column| column.path = vec![legend.clone()]);
            table.legend = Some(legend);
        }
        let [Pick { x, y, .. }] = *picks else { return };
        let labels = [x, y].into_iter().zip(self.labels.map(Name::new));
        for (at, label) in labels.filter(|(_, it)| it.flag().is_some() || it.metric.is_some()) {
            table.columns[at].name = label;
        }
    }
}

/// The plots of `text`; none if it is no such picture.
pub(super) fn plots(text: &str) -> Vec<Plot<'_>> {
    let line_start = |at: usize| text[..at].rsplit('\n').next().unwrap_or_default().trim();
    let starts = text.match_indices("\\addplot").map(|(at, _)| at).take(MAX_PLOTS);
    let starts = Vec::from_iter(starts.filter(|&at| !line_start(at).starts_with('%')));
    let mut listed = 0;
    let plot = |(index, &start): (usize, &usize)| {
        let axis = ["\\begin{", "\\nextgroupplot"].map(|mark| text[..start].rfind(mark));
        let axis = axis.into_iter().flatten().max().unwrap_or(0);
        let own = &text[start..starts.get(index + 1).copied().unwrap_or(text.len())];
        let preamble = &text[axis..starts[starts.partition_point(|&other| other < axis)]];
        let options = find(own, r"^((?:\[(?:\{@\}|[^\[\]{}]|\[[^\]]*\])*\]|[^\[{])*)");
        let options = options.unwrap_or(own);
        // A list of entries has one for each plot of its axis that is not to be forgotten.
        listed *= usize::from(axis + preamble.len() < start);
        let list = find(&text[axis..], r"\\legend *\{(@)\}").or(option(preamble, "legend entries"));
        let list = list.filter(|_| !options.contains("forget plot")).inspect(|_| listed += 1);
        let entry = format!(r"^(?:(?:\{{@\}}|[^,{{}}])*,){{{}}}\s*{VALUE}", listed.max(1) - 1);
        let column = |axis: &str| {
            let index = option(options, &format!("{axis} index")).and_then(|it| it.parse().ok());
            let number = index.map(|index: u16| (u32::from(index) + 1).to_string());
            number.or(option(options, axis).map(String::from))
        };
        Plot {
            text: find(&own[options.len()..], r"^\{%?(@)").unwrap_or(&own[own.len()..]),
            legend: find(own, r"\\addlegendentry[^{]*\{(@)\}").or_else(|| find(list?, &entry)),
            labels: ["xlabel", "ylabel"].map(|key| option(preamble, key).unwrap_or_default()),
            columns: column("y").map(|y| format!("{},{y}", column("x").unwrap_or("1".into()))),
        }
    };
    starts.iter().enumerate().map(plot).collect()
}

/// The value of the last `key=value` in `text`.
fn option<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    find(text, &format!(r"(?s)^.*[\[,{{\n]\s*{key}\s*=\s*{VALUE}")).map(str::trim)
}

/// The first group of `pattern` that matches in `text`. An `@` in it stands for [`BRACED`].
fn find<'a>(text: &'a str, pattern: &str) -> Option<&'a str> {
    let found = Regex::new(&pattern.replace('@', BRACED)).ok()?.captures(text)?;
    found.iter().skip(1).flatten().next().map(|group| group.as_str())
}
