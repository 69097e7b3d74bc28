//! A small SVG writer, and the page with its heading.

use std::fmt;

use shared::simulation::short_hash;

use super::Heading;
use super::colour::Colour;
use super::geometry::{Point, Px, Rect, point};
use super::text::{Font, Text};

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
const MARGIN: f64 = 24.0;
/// A heading may be this wide even if the figure is narrower.
const HEADING_WIDTH: f64 = 360.0;
/// The size of a slide in pixels, and the margin of the page that is magnified to it.
const SLIDE: Point = point(1920.0, 1080.0);
const SLIDE_MARGIN: f64 = 14.0;
/// Begins every id of a drawing, until the finished file gives it a prefix of its own. Text cannot
/// hold this character.
pub(super) const ID_START: char = '\0';

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of dashes and gaps, as SVG writes them; empty for a solid line.
    pub dashes: &'static str,
}

impl Pen {
    pub(super) const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: "" }
    }
}

impl fmt::Display for Pen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"stroke="{}" stroke-width="{}""#, self.colour, Px(self.width))?;
        if self.dashes.is_empty() {
            Ok(())
        } else {
            write!(f, r#" stroke-dasharray="{}""#, self.dashes)
        }
    }
}

/// Which part of a line of text is at the given x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
}

/// A page with the shape of a slide, and its heading.
pub(super) struct SlidePage {
    size: Point,
    title: Text,
    settings: Text,
}

impl SlidePage {
    pub(super) fn new(heading: &Heading, width: f64) -> Self {
        let text = |markup, font| Text::wrapped(markup, font, width - 2.0 * SLIDE_MARGIN);
        Self {
            size: SLIDE * (width / SLIDE.x),
            title: text(&heading.title, Font::bold(19.0)),
            settings: text(&heading.settings, Font::muted(10.0)),
        }
    }

    fn top(&self) -> f64 {
        SLIDE_MARGIN + self.title.size().y + self.settings.size().y + 6.0
    }

    /// What the heading leaves for the drawing.
    pub(super) fn room(&self) -> Point {
        self.size - point(2.0 * SLIDE_MARGIN, self.top() + SLIDE_MARGIN)
    }
}

/// A drawing in progress.
#[derive(Debug, Default)]
pub(super) struct Svg {
    body: String,
    /// The pen of the last element, if that is a path that further lines can join.
    open_path: Option<Pen>,
    definitions: Vec<String>,
}

impl Svg {
    pub(super) fn element(&mut self, xml: &str) {
        self.open_path = None;
        self.body.extend([xml, "\n"]);
    }

    /// A line through `points`. Successive lines of one pen become one element.
    pub(super) fn line(&mut self, points: &[Point], pen: Pen) {
        const END: &str = "\"/>\n";
        if self.open_path == Some(pen) {
            self.body.truncate(self.body.len() - END.len());
        } else {
            self.body += &format!(r#"<path {pen} d=""#);
        }
        self.body.extend([path_data(points).as_str(), END]);
        self.open_path = Some(pen);
    }

    pub(super) fn polygon(&mut self, corners: &[Point], fill: Colour) {
        self.element(&format!(r#"<path fill="{fill}" d="{}z"/>"#, path_data(corners)));
    }

    pub(super) fn fill(&mut self, rect: Rect, fill: Colour) {
        self.element(&format!(r#"<rect {} fill="{fill}"/>"#, placed(rect)));
    }

    pub(super) fn outline(&mut self, rect: Rect, pen: Pen) {
        self.element(&format!("<rect {} {pen}/>", placed(rect)));
    }

    /// A filled rectangle with an outline and round corners.
    pub(super) fn rounded(&mut self, rect: Rect, radius: f64, fill: Colour, pen: Pen) {
        self.element(&format!(
            r#"<rect {} rx="{}" fill="{fill}" {pen}/>"#,
            placed(rect),
            Px(radius)
        ));
    }

    /// `text` with the top of its first line at `at`.
    pub(super) fn text(&mut self, text: &Text, at: Point, align: Align) {
        let Font { size, bold, colour } = text.font;
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        let anchor = match align {
            Align::Left => "",
            Align::Centre => r#" text-anchor="middle""#,
            Align::Right => r#" text-anchor="end""#,
        };
        for (i, line) in text.xml_lines().enumerate() {
            let (x, y) = (Px(at.x), Px(at.y + size + i as f64 * text.font.line_height()));
            let font = format!(r#"font-size="{}" fill="{colour}"{weight}"#, Px(size));
            self.element(&format!(r#"<text x="{x}" y="{y}" {font}{anchor}>{line}</text>"#));
        }
    }

    /// `text` with the middle of its height at `at`.
    pub(super) fn label(&mut self, text: &Text, at: Point, align: Align) {
        self.text(text, at - point(0.0, text.size().y / 2.0), align);
    }

    /// `text` reading upwards, centred on `at`.
    pub(super) fn upright_label(&mut self, text: &Text, at: Point) {
        self.element(&format!(
            r#"<g transform="translate({} {}) rotate(-90)">"#,
            Px(at.x),
            Px(at.y)
        ));
        self.label(text, Point::default(), Align::Centre);
        self.element("</g>");
    }

    /// The id of a group around `xml`, which is stored once however often it is asked for.
    pub(super) fn define(&mut self, xml: String) -> String {
        let known = self.definitions.iter().position(|known| *known == xml);
        let number = known.unwrap_or_else(|| {
            self.definitions.push(xml);
            self.definitions.len() - 1
        });
        format!("{ID_START}{number}")
    }

    /// A copy of the definition `id`.
    pub(super) fn stamp(&mut self, id: &str, at: Point) {
        self.element(&format!(r##"<use xlink:href="#{id}" x="{}" y="{}"/>"##, Px(at.x), Px(at.y)));
    }

    /// The finished file: what lies within `bounds`, on white, under `heading`.
    pub(super) fn page(self, heading: &Heading, bounds: Rect) -> String {
        let room = bounds.size().x.max(HEADING_WIDTH);
        let title = Text::wrapped(&heading.title, Font::bold(19.0), room);
        let settings = Text::wrapped(&heading.settings, Font::muted(13.0), room);
        let inner_width = bounds.size().x.max(title.size().x).max(settings.size().x);
        let settings_top = MARGIN - 4.0 + title.size().y + 4.0;
        let top = settings_top + settings.size().y + 16.0;
        let width = (inner_width + 2.0 * MARGIN).ceil();
        let height = (top + bounds.size().y + MARGIN).ceil();

        let mut page = self.opening(point(width, height), point(width, height), &title.flat_xml());
        page.fill(Rect::new(Point::default(), point(width, height)), Colour::WHITE);
        page.text(&title, point(MARGIN, MARGIN - 4.0), Align::Left);
        page.text(&settings, point(MARGIN, settings_top), Align::Left);
        let shift = point((width - bounds.size().x) / 2.0, top) - bounds.min;
        self.finish(&page, point(shift.x.round(), shift.y.round()))
    }

    /// The finished slide. If what lies within `bounds` is too large for `slide`, all is shrunk.
    pub(super) fn slide(self, slide: &SlidePage, bounds: Rect) -> String {
        let needed = slide.size + (bounds.size() - slide.room());
        let size = slide.size * (needed.x / slide.size.x).max(needed.y / slide.size.y).max(1.0);
        let mut page = self.opening(SLIDE, size, &slide.title.flat_xml());
        page.fill(Rect::new(Point::default(), size), Colour::WHITE);
        let corner = point(SLIDE_MARGIN, SLIDE_MARGIN - 4.0);
        page.text(&slide.title, corner, Align::Left);
        page.text(&slide.settings, corner + point(0.0, slide.title.size().y + 2.0), Align::Left);
        self.finish(&page, point((size.x - bounds.size().x) / 2.0, slide.top()) - bounds.min)
    }

    /// A file of just what lies within `bounds`, for a page that has its own heading and ground.
    pub(super) fn bare(self, bounds: Rect) -> String {
        let size = point(bounds.size().x.ceil(), bounds.size().y.ceil());
        self.finish(&self.opening(size, size, ""), bounds.min * -1.0)
    }

    /// The file of this drawing, moved by `shift`, after its `start`.
    ///
    /// A notebook puts its pictures into one document, where all ids are shared. So they begin
    /// with the file's hash, and only copies of one picture have the same.
    fn finish(&self, start: &Self, shift: Point) -> String {
        let (start, body, x, y) = (&start.body, &self.body, Px(shift.x), Px(shift.y));
        let file = format!("{start}<g transform=\"translate({x} {y})\">\n{body}</g>\n</svg>\n");
        file.replace(ID_START, &format!("m{}-", &short_hash(file.as_bytes())[..8]))
    }

    /// The start of a file of this `size` that shows a `view` of the drawing, with its definitions.
    fn opening(&self, size: Point, view: Point, title_xml: &str) -> Self {
        let [width, height, view_x, view_y] = [size.x, size.y, view.x, view.y].map(Px);
        let mut page = Self::default();
        page.element(&format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {view_x} {view_y}" font-family="{FONTS}" fill="none" stroke-linejoin="round" stroke-linecap="round" xml:space="preserve">"#
        ));
        page.element(&format!("<title>{title_xml}</title>"));
        for (number, xml) in self.definitions.iter().enumerate() {
            page.element(&format!(r#"<defs><g id="{ID_START}{number}">{xml}</g></defs>"#));
        }
        page
    }
}

/// The `d` attribute of a line through `points`.
pub(super) fn path_data(points: &[Point]) -> String {
    let pairs: Vec<String> = points.iter().map(|at| format!("{},{}", Px(at.x), Px(at.y))).collect();
    format!("M{}", pairs.join(" "))
}

fn placed(rect: Rect) -> String {
    let [x, y, width, height] = [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(Px);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}
