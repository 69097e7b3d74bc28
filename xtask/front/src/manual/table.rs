//! A table as HTML that fits a phone: if it is too wide, each row becomes a card.

use pulldown_cmark::{Alignment, Event, Tag, TagEnd};

use super::escaped;

/// About so many letters of a table fit across a phone. A column's margins take two.
const PHONE_LETTERS: usize = 46;
/// A column of text reads badly if it is squeezed below this many letters.
const NARROWEST_TEXT: usize = 16;
/// On a card, a cell of more letters than this gets a line to itself.
const LONGEST_VALUE: usize = 24;

/// What stands in one cell.
pub(super) struct Cell<'a> {
    pub(super) events: Vec<Event<'a>>,
    /// The same without markup.
    pub(super) text: String,
}

/// Reads the rows of the table that has just begun, with its head as the first.
pub(super) fn rows<'a>(events: &mut impl Iterator<Item = Event<'a>>) -> Vec<Vec<Cell<'a>>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    while let Some(event) = events.next() {
        match event {
            Event::Start(Tag::TableCell) => {
                let events = until(TagEnd::TableCell, events);
                row.push(Cell { text: plain(&events), events });
            }
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => rows.push(std::mem::take(&mut row)),
            Event::End(TagEnd::Table) => break,
            _ => {}
        }
    }
    rows
}

/// Takes the events before `end`, and drops that.
pub(super) fn until<'a>(
    end: TagEnd,
    events: &mut impl Iterator<Item = Event<'a>>,
) -> Vec<Event<'a>> {
    events.take_while(|event| *event != Event::End(end)).collect()
}

/// The text of `events`, without markup.
pub(super) fn plain(events: &[Event]) -> String {
    let mut plain = String::new();
    for event in events {
        if let Event::Text(text) | Event::Code(text) | Event::InlineMath(text) = event {
            plain += text;
        }
    }
    plain
}

/// The table's events, with its own tags as HTML. `anchor` may give a row one, from its first cell.
pub(super) fn tagged<'a>(
    rows: Vec<Vec<Cell<'a>>>,
    alignments: &[Alignment],
    anchor: impl Fn(&str) -> Option<String>,
) -> Vec<Event<'a>> {
    let html = |text: String| Event::Html(text.into());
    let labels = Vec::from_iter(rows.iter().take(1).flatten().map(|cell| escaped(&cell.text)));
    let class = if fits_a_phone(&rows) { "" } else { " class=\"cards\"" };
    let mut events = vec![html(format!("<table{class}><thead>"))];
    for (index, row) in rows.into_iter().enumerate() {
        let is_head = index == 0;
        let id = row.first().filter(|_| !is_head).and_then(|first| anchor(&first.text));
        events.push(html(id.map_or("<tr>".into(), |id| format!("<tr id=\"{id}\">"))));
        for ((cell, label), alignment) in row.into_iter().zip(&labels).zip(alignments) {
            let tag = if is_head { "th" } else { "td" };
            let class = match alignment {
                Alignment::Right => " class=\"right\"",
                _ if cell.text.chars().count() > LONGEST_VALUE => " class=\"long\"",
                _ => "",
            };
            events.push(html(format!("<{tag}{class} data-label=\"{label}\">")));
            events.extend(cell.events);
            events.push(html(format!("</{tag}>")));
        }
        events.push(html(if is_head { "</tr></thead><tbody>" } else { "</tr>" }.into()));
    }
    events.push(html("</tbody></table>".into()));
    events
}

fn fits_a_phone(rows: &[Vec<Cell>]) -> bool {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for (index, row) in rows.iter().enumerate() {
        for (width, Cell { text, .. }) in widths.iter_mut().zip(row) {
            let longest_word = text.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
            // A heading may have a word to a line.
            let line = if index == 0 { 0 } else { text.chars().count().min(NARROWEST_TEXT) };
            *width = longest_word.max(line).max(*width);
        }
    }
    widths.iter().map(|width| width + 2).sum::<usize>() <= PHONE_LETTERS
}
