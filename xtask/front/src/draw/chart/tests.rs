use std::collections::{BTreeMap, BTreeSet};

use shared::report::{Axis, Panel as Described, Style, Weight};

use super::trace::Trace;
use super::*;
use crate::draw::colour::Colour;
use crate::draw::ruler::Ruler;
use crate::draw::testing::{AWKWARD, heading, texts};
use crate::draw::text::{Font, Text};
use crate::draw::{Interval, Line, Mark, Series};

fn mark(x: f64, y: f64) -> Mark {
    Mark { x, y, interval: None, upper_bound: false }
}

fn series(label: &str, style: Style, line: Line, points: &[Mark]) -> Series {
    Series {
        label: label.into(),
        style,
        line,
        points: points.into(),
        ramp: None,
        stands_out: false,
    }
}

fn plot(series: Vec<Series>) -> Plot {
    let (x, y) = (Axis::linear("SNR", 0.0..=4.0), Axis::log("BER", 1e-4..=1.0));
    Plot { series, ..Plot::empty(x, y) }
}

fn simulated(points: &[Mark]) -> Plot {
    plot(vec![series("toy", Style::paper(0), Line::Marked, points)])
}

fn trace(points: &[Mark]) -> Trace {
    let plots = [simulated(points)];
    let [x, y] = [&plots[0].x, &plots[0].y].map(|axis| Ruler::new(axis, 5).unwrap());
    Trace::new(&plots[0].series[0], Looks::new(&plots).by_plot[0][0], &x, &y)
}

#[test]
fn a_curve_is_cut_in_log_coordinates() {
    let trace = trace(&[mark(0.0, 1e-2), mark(4.0, 1e-6)]);
    assert_eq!(trace.lines, [[point(0.0, 0.5), point(0.5, 0.0)]]);
    assert_eq!(trace.markers, [point(0.0, 0.5)]);
}

#[test]
fn an_upper_bound_is_neither_marked_nor_joined() {
    let bound = Mark { upper_bound: true, ..mark(2.0, 1e-2) };
    let points = [mark(0.0, 1.0), mark(1.0, 0.1), bound, mark(3.0, 1e-3)];
    let trace = trace(&points);
    assert_eq!(trace.lines, [[point(0.0, 1.0), point(0.25, 0.75)]]);
    assert_eq!(
        (trace.markers.len(), trace.upper_bounds),
        (3, vec![[point(0.5, 0.0), point(0.5, 0.5)]])
    );

    let explained =
        |points: &[Mark]| chart(&heading(), &[simulated(points)]).unwrap().contains("upper bound");
    assert!(explained(&points));
    assert!(!explained(&[Mark { y: 1e-9, ..bound }]));
}

#[test]
fn an_interval_down_to_zero_runs_to_the_bottom() {
    let interval = Some(Interval { low: 0.0, high: 0.1, is_rough: false });
    let trace = trace(&[Mark { interval, ..mark(2.0, 1e-2) }]);
    assert_eq!(trace.intervals, [[point(0.5, 0.0), point(0.5, 0.75)]]);
}

#[test]
fn plotters_puts_a_curve_where_the_frame_is() {
    let svg = chart(&heading(), &[simulated(&[mark(0.0, 1.0), mark(4.0, 1e-4)])]).unwrap();
    assert!(svg.contains(r#"<rect x="0" y="0" width="660" height="460" stroke"#));
    assert!(svg.contains(r#"d="M0,0 659.9,459.9""#), "{svg}");
    let texts = texts(&svg);
    assert!(
        ["10−4", "100", "0.0", "4.0", "SNR", "BER", "toy"]
            .iter()
            .all(|text| texts.contains(&text.to_string()))
    );
}

#[test]
fn curves_differ_without_their_colours() {
    let marked = (0..40).map(|i| series("same", Style::paper(i / 6), Line::Marked, &[]));
    let styles = [Style::paper, Style::bound, Style::addition];
    let smooth = (0..36).map(|i| series("same", styles[i % 3](0), Line::Smooth, &[]));
    let plots = [plot(marked.chain(smooth).collect())];
    let looks = Looks::new(&plots).by_plot.concat();
    let grey: Vec<_> =
        looks.iter().map(|look| (look.marker, look.pen.dashes, look.pen.width)).collect();
    assert!((0..76).all(|i| !grey[..i].contains(&grey[i])));
}

#[test]
fn a_curve_keeps_its_look_across_panels() {
    let [a, b] = ["a", "b"].map(|label| series(label, Style::paper(0), Line::Marked, &[]));
    let plots = [plot(vec![a, b.clone()]), plot(vec![b])];
    let looks = Looks::new(&plots);
    assert_eq!((looks.entries.len(), looks.by_plot[1][0]), (2, looks.by_plot[0][1]));
}

#[test]
fn a_style_keeps_its_look_among_other_curves() {
    let last_look = |styles: &[Style]| {
        let all = styles.iter().map(|&style| series("", style, Line::Marked, &[])).collect();
        *Looks::new(&[plot(all)]).by_plot[0].last().unwrap()
    };
    for style in [Style::paper(1), Style::paper(1).variant(2), Style::addition(0)] {
        let others = [Style::paper(0), Style::paper(1).variant(1), Style::bound(1), style];
        assert_eq!(last_look(&others), last_look(&[style]));
    }
}

#[test]
fn curves_that_coincide_all_show_their_markers() {
    // The markers that no later one of the same size covers, by their definition.
    let seen = |points: &[Mark]| {
        let all = (0..3).map(|i| series("", Style::paper(i), Line::Marked, points)).collect();
        let svg = chart(&heading(), &[plot(all)]).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let mut on_top = BTreeMap::new();
        for stamp in document.descendants().filter(|node| node.has_tag_name("use")) {
            let Some(x) = stamp.attribute("x").and_then(|x| x.parse::<f64>().ok()) else {
                continue;
            };
            let id = stamp.attributes().next().unwrap().value().to_owned();
            let definition =
                document.descendants().find(|node| node.attribute("id") == Some(&id[1..]));
            let size = definition.unwrap().first_child().unwrap().attribute("transform");
            on_top.extend((x < 660.0).then_some(((x as i64, size.map(String::from)), id)));
        }
        on_top.into_values().collect::<BTreeSet<_>>().len()
    };
    assert_eq!(seen(&[mark(1.0, 0.1), mark(2.0, 0.01), mark(3.0, 1e-3)]), 3);
    assert_eq!(seen(&[mark(1.0, 0.1)]), 3);
}

#[test]
fn a_heavier_curve_is_thicker_and_lies_on_top() {
    let weighted = |(family, weight)| {
        let mut curve =
            series("", Style::paper(family), Line::Marked, &[mark(1.0, 0.1), mark(2.0, 0.01)]);
        curve.style.weight = weight;
        curve
    };
    let mut plots =
        [plot([(0, Weight::Bold), (1, Weight::Normal), (2, Weight::Faint)].map(weighted).into())];
    let pens = |plots: &[Plot]| Vec::from_iter(Looks::new(plots).entries.iter().map(|it| it.1.pen));
    let (svg, drawn) = (chart(&heading(), &plots).unwrap(), pens(&plots));
    for pair in drawn.windows(2) {
        assert!(pair[0].width > 1.5 * pair[1].width);
        assert!(svg.find(&pair[0].to_string()).unwrap() > svg.find(&pair[1].to_string()).unwrap());
    }
    plots[0].series[1].stands_out = true;
    assert!(pens(&plots)[1].width > 1.5 * pens(&plots)[0].width);
}

#[test]
fn markers_do_not_pile_up_along_the_frame() {
    let top = [0.0, 1.0, 2.0].map(|x| mark(x, 1.0));
    assert_eq!(trace(&top).markers.len(), 3);
    let falling = trace(&[&top[..], &[mark(3.0, 1e-2)]].concat());
    assert_eq!(falling.markers, [point(0.5, 1.0), point(0.75, 0.5)]);
}

#[test]
fn a_slide_has_large_type_and_holds_every_label() {
    let magnification = |curves: usize, panels: usize| {
        let curve = |i| series(&format!("curve {i}"), Style::paper(i), Line::Marked, &[]);
        let heading = Heading { title: "Title".into(), settings: "Settings".into() };
        let svg = slide(&heading, &vec![plot((0..curves).map(curve).collect()); panels]).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let numbers = |node: roxmltree::Node, name| -> Vec<f64> {
            let words = node.attribute(name).unwrap().split([' ', '(', ')']);
            words.filter_map(|word| word.parse().ok()).collect()
        };
        let root = document.root_element();
        let view = numbers(root, "viewBox");
        assert_eq!([numbers(root, "width"), numbers(root, "height")], [[1920.0], [1080.0]]);
        assert!((view[2] / view[3] - 16.0 / 9.0).abs() < 1e-3);
        let drawing = root.last_element_child().unwrap();
        let shift = numbers(drawing, "transform");
        for text in drawing.children().filter(|node| node.has_tag_name("text")) {
            let at = point(numbers(text, "x")[0] + shift[0], numbers(text, "y")[0] + shift[1]);
            assert!(Rect::new(Point::default(), point(view[2], view[3])).contains(at), "{at:?}");
        }
        1920.0 / view[2]
    };
    assert!(magnification(11, 1) > 2.3 && magnification(4, 2) > 2.3);
    assert!(magnification(4, 3) > 1.9);
    assert!(magnification(60, 7) < 2.0);
}

#[test]
fn an_inset_without_room_becomes_a_panel() {
    let panels = |points: &[Mark]| {
        let mut plot = simulated(points);
        let described = Described::new(plot.x.clone(), plot.y.clone(), Vec::new());
        plot.inset = described.with_inset(0.0..=1.0, 0.1..=1.0).inset;
        texts(&chart(&heading(), &[plot]).unwrap()).iter().filter(|text| *text == "SNR").count()
    };
    let zigzag: Vec<_> =
        (0..=20).map(|i| mark(0.2 * f64::from(i), [1.0, 1e-4][i as usize % 2])).collect();
    assert_eq!(panels(&zigzag[..2]), 1);
    assert_eq!(panels(&zigzag), 2);
}

#[test]
fn odd_input_gives_a_well_formed_chart() {
    let values = [f64::NAN, f64::INFINITY, f64::MIN, f64::MAX, 0.0, -1.0, 0.5];
    let odd =
        |x, y| Mark { interval: Some(Interval { low: y, high: x, is_rough: x < y }), ..mark(x, y) };
    let points: Vec<_> = values.into_iter().flat_map(|x| values.map(|y| odd(x, y))).collect();
    let lines = [Line::Marked, Line::Smooth, Line::Staircase, Line::Points];
    let all = lines.map(|line| series(AWKWARD, Style::bound(usize::MAX), line, &points));
    let narrow = Plot { x: Axis::linear(AWKWARD, 2.0..=2.0), ..simulated(&[mark(2.0, 0.1)]) };
    let plots = [plot(all.into()), narrow, simulated(&[]), plot(Vec::new())];
    for count in 0..=plots.len() {
        let svg = chart(&heading(), &plots[..count]).unwrap();
        assert!(texts(&svg)[0].starts_with("<b>&amp; \"q\" ]]>"));
        assert!(texts(&slide(&heading(), &plots[..count]).unwrap())[0].starts_with("<b>"));
    }
}

#[test]
fn two_pictures_share_no_id() {
    let picture = |family| {
        let variant =
            |i| series("", Style::paper(family).variant(i), Line::Marked, &[mark(1.0, 0.1)]);
        chart(&heading(), &[plot((0..6).map(variant).collect())]).unwrap()
    };
    let after = |svg: &str, start: &str| -> BTreeSet<String> {
        svg.split(start).skip(1).map(|rest| rest.split(['"', ')']).next().unwrap().into()).collect()
    };
    // The last two have their first marker in common.
    let pictures = [picture(1), picture(0), chart(&heading(), &[simulated(&[])]).unwrap()];
    let ids = pictures.each_ref().map(|svg| after(svg, " id=\""));
    assert!(ids[0].is_disjoint(&ids[1]) && ids[1].is_disjoint(&ids[2]));
    for start in ["href=\"#", "url(#"] {
        let used = after(&pictures[0], start);
        assert!(!used.is_empty() && used.is_subset(&ids[0]));
    }
    assert!(!pictures[0].contains("class=") && !pictures[0].contains("<style"));
    assert_eq!(pictures[0], picture(1));
}

/// The contrast of WCAG 2 between a `colour` of a picture and the page, in dark mode.
fn contrast_in_the_dark(colour: Colour) -> f64 {
    let css = include_str!("../../live/page/base.css");
    assert!(
        css.contains("--pictures: invert(0.92) hue-rotate(180deg)")
            && css.contains("--paper: #141414")
    );
    let weighed = |[red, green, blue]: [f64; 3]| 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    let inverted = colour.rgb().map(|part| 0.92 - 0.84 * f64::from(part) / 255.0);
    // Half a turn of the hue mirrors each part about their weighted mean.
    let shown = inverted.map(|part| (2.0 * weighed(inverted) - part).clamp(0.0, 1.0));
    let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    (weighed(shown.map(linear)) + 0.05) / (linear(20.0 / 255.0) + 0.05)
}

#[test]
fn every_curve_is_legible_in_dark_mode() {
    assert!((contrast_in_the_dark(Colour::WHITE) - 1.0).abs() < 0.01);
    for style in [Style::paper, Style::bound, Style::addition]
        .map(|of| (0..10).map(of))
        .into_iter()
        .flatten()
    {
        let kinds = [(false, Weight::Faint), (false, Weight::Bold), (true, Weight::Normal)];
        for ((stands_out, weight), pass) in
            kinds.into_iter().flat_map(|it| (0..12).map(move |i| (it, i)))
        {
            let mut curve = Series { stands_out, ..series("", style, Line::Marked, &[]) };
            curve.set_pass(pass, 12);
            curve.style.weight = weight;
            let colour = Looks::new(&[plot(vec![curve])]).by_plot[0][0].pen.colour;
            // WCAG asks 3 of graphics. A user's own curves get what it asks of text.
            let least = if stands_out { 4.5 } else { 3.0 };
            let contrast = contrast_in_the_dark(colour);
            assert!(contrast >= least, "{colour} of {style:?}, pass {pass}: {contrast}");
        }
    }
}

#[test]
fn long_legend_entries_stay_apart() {
    for count in [3, 40] {
        let label = |i: usize| format!("word{i} ").repeat(20) + &"W".repeat(60);
        let all = (0..count).map(|i| series(&label(i), Style::paper(i), Line::Marked, &[]));
        let svg = chart(&heading(), &[plot(all.collect())]).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let room = |line: roxmltree::Node| {
            let text = line.text().filter(|text| text.contains("word") || text.contains('W'))?;
            let [x, y] = ["x", "y"].map(|name| line.attribute(name).unwrap().parse().unwrap());
            Some(Rect::new(point(x, y), point(Text::new(text, Font::plain(14.0)).size().x, 14.0)))
        };
        let lines = document.descendants().filter(|node| node.has_tag_name("text"));
        let rooms = Vec::from_iter(lines.filter_map(room));
        assert!(rooms.len() > 4 * count);
        assert!((0..rooms.len()).all(|i| rooms[..i].iter().all(|other| !other.touches(rooms[i]))));
    }
}
