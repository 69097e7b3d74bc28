//! What the page says beside its chart: gains, the names of pins, and the papers' claims.

use serde_json::Value;

use crate::lab::Lab;
use crate::serve::Server;

const PAPERS: [&str; 5] = ["lp-ofdm", "ofdm-cdm", "osfbc-mti", "cascade-decoder", "mliqsft"];

fn chart(server: &Server, query: &str) -> Value {
    server.messages(&format!("/curves?{query}")).pop().unwrap()
}

/// `query` with these pins.
fn pinned(query: &str, pins: &[&str]) -> String {
    let pin = |pin: &&str| format!("&pin={}", pin.replace('&', "%26").replace('=', "%3D"));
    query.to_owned() + &String::from_iter(pins.iter().map(pin))
}

#[track_caller]
fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

/// The numbers of each row of the chart's gains: x with its interval, then the gain with its own.
fn shown(chart: &Value) -> Vec<Vec<f64>> {
    let numbers = |row: &Value| {
        let cells = format!("{} {}", text(&row[1]), text(&row[2]));
        cells.split([' ', '(', ')']).filter_map(|word| word.parse().ok()).collect()
    };
    list(&chart["gains"]["rows"]).iter().map(numbers).collect()
}

/// The same from `compare`, on the files that the page saves for `queries`.
fn compared(lab: &Lab, server: &Server, queries: &[&str], flags: &str) -> Vec<Vec<f64>> {
    let mut command = format!("compare {flags}");
    for (number, query) in queries.iter().enumerate() {
        lab.write(&format!("{number}.csv"), text(&chart(server, query)["csv"]));
        command += &format!(" {number}.csv");
    }
    let numbers = |line: &str| {
        let cells = line.split_once("  ").unwrap().1.split(' ');
        let words =
            cells.take_while(|word| *word == "to" || !word.starts_with(char::is_alphabetic));
        words.filter_map(|word| word.parse().ok()).collect::<Vec<f64>>()
    };
    let mut rows = Vec::from_iter(lab.ok(&command).lines().skip(1).map(numbers));
    // The page gives the first curve's gain of 0 no interval.
    rows[0].truncate(4);
    rows
}

#[test]
fn gains_over_a_pin_are_those_of_compare() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let approx = "link=lp-ofdm&--ebn0=1:1:5&--max-trials=5e4";
    let exact = format!("{approx}&--receiver=ic-exact");
    let (plain, coded) =
        ("--ebn0=0:2:8&--code=none&--max-trials=1e5", "--ebn0=0:1:4&--max-trials=1e5");
    let other_unit = "--esn0=3:2:11&--code=none&--max-trials=1e5&--seed=2";
    for (pins, own) in [(&[approx][..], &*exact), (&[plain, other_unit], coded)] {
        let chart = chart(&server, &pinned(&format!("{own}&rate=1e-2"), pins));
        let expected = compared(&lab, &server, &[pins, &[own]].concat(), "--at 1e-2");
        assert_eq!(shown(&chart), expected, "{}", chart["gains"]);
        assert!(expected[1..].iter().all(|row| row.len() == 6), "{expected:?}");
        let first = text(&chart["gains"]["rows"][0][0]);
        assert!(first.starts_with("pinned"), "{first}");
        assert!(text(&chart["gains"]["caption"]).contains(&format!("counted from “{first}”")));
    }
    // The first pin stays the one to count from while the form shows it.
    let loaded = chart(&server, &pinned(&format!("{approx}&rate=1e-2"), &[approx, &exact]));
    assert_eq!(shown(&loaded), compared(&lab, &server, &[approx, &exact], "--at 1e-2"));
}

#[test]
fn a_curve_without_a_crossing_leaves_the_others_their_gains() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let own = "link=lp-ofdm&--ebn0=1:1:4&--max-trials=5e4";
    let passes = chart(&server, &format!("{own}&rate=1e-2"));
    assert!(
        text(&passes["gains"]["caption"]).contains("counted from “pass 2”"),
        "{}",
        passes["gains"]
    );
    assert_eq!(shown(&passes)[0], [0.0; 0]);
    assert_eq!(shown(&passes)[1..], compared(&lab, &server, &[own], "--at 1e-2 --passes 2,3,4"));

    let [short, long, own] = ["0,1&--code=none", "0:2:8&--code=none", "0:1:4"]
        .map(|flags| format!("--max-trials=1e5&--ebn0={flags}"));
    let pins = chart(&server, &pinned(&format!("{own}&rate=1e-2"), &[&short, &long]));
    assert_eq!(shown(&pins)[1..], compared(&lab, &server, &[&long, &own], "--at 1e-2"));
}

#[test]
fn pins_have_a_name_each_and_a_limit() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let pins = [
        "--ebn0=0,1&--code=none",
        "--ebn0=0,2&--code=none",
        "--ebn0=0,1,2&--code=none",
        "--ebn0=0,2&--code=none&--max-trials=1e4",
        "--ebn0=0,2&--code=none&--seed=2",
        "--ebn0=0,3",
        "--ebn0=0,4",
        "link=lp-ofdm&--ebn0=0,1",
    ];
    let own = "--ebn0=0,1&still=";
    let full = chart(&server, &pinned(own, &pins));
    let labels = list(&full["screen"]["legend"]).iter().map(|key| text(&key["label"]));
    let names = std::collections::BTreeSet::from_iter(labels.filter(|it| it.starts_with("pinned")));
    assert_eq!(names.len(), pins.len(), "{names:?}");
    assert!(text(&full["pin_refusal"]).contains("at most 8 pins"));
    assert!(chart(&server, &pinned(own, &pins[1..]))["pin_refusal"].is_null());
    assert!(
        text(&chart(&server, &pinned(own, &["--ebn0=0,1"]))["pin_refusal"]).contains("already")
    );
    let nine = chart(&server, &pinned(&pinned(own, &pins), &["--ebn0=5"]));
    assert!(text(&nine["error"]).contains("Remove a pin"));
}

#[test]
fn every_claim_reads_as_in_the_gallery_and_says_why() {
    let server = Server::new(&Lab::new());
    let gallery = include_str!("../../../figures/README.md");
    for paper in PAPERS {
        let lesson = server.messages(&format!("/lesson?lesson={paper}")).pop().unwrap();
        assert!(list(&lesson["claims"]).len() >= 7);
        for claim in list(&lesson["claims"]) {
            let [statement, verdict, mark, why] =
                ["statement", "verdict", "mark", "why"].map(|key| text(&claim[key]));
            assert!(why.ends_with('.') && !why.contains(". "), "not one sentence in {claim}");
            let entry = gallery.split("\n#### ").find(|entry| entry.starts_with(statement));
            let entry = entry.expect(statement);
            assert!(
                entry.contains(&format!("**{verdict}**. {why}")) && entry.contains(mark),
                "{claim}"
            );
            for line in list(&claim["ours"]).iter().map(text) {
                // The page reads its values from verdicts.csv, whose rounding may move a digit.
                let quantity = line.rsplit_once(": ").unwrap().0;
                assert!(entry.contains(&format!("- {quantity}: ")) && !line.contains("our test"));
            }
        }
    }
}

#[test]
fn each_lesson_lays_a_curve_over_its_figure() {
    let server = Server::new(&Lab::new());
    for paper in PAPERS {
        let lesson = server.messages(&format!("/lesson?lesson={paper}")).pop().unwrap();
        let mut query = text(&lesson["figure"]["query"]).to_owned();
        let form = server.messages(&format!("/form?{query}")).pop().unwrap();
        for flag in list(&form["flags"]) {
            query += &format!("&--{}={}", text(&flag[0]), text(&flag[1]));
        }
        let screen = &chart(&server, &format!("{query}&still="))["screen"];
        assert!(list(&screen["legend"]).iter().any(|key| text(&key["label"]).starts_with("yours")));
        // Each panel has one upright title.
        assert_eq!(text(&screen["svg"]).matches("rotate(-90)").count(), 1, "{query}");
    }
}

#[test]
fn the_saved_file_follows_the_early_passes_as_far_as_the_chart() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let own = "link=lp-ofdm&--ebn0=2:1:8&--max-trials=5e4";
    let passes = chart(&server, own);
    assert_eq!(shown(&passes), compared(&lab, &server, &[own], "--at 1e-3 --passes 1,2,3,4"));
    let printed = lab.ok("sim lp-ofdm --ebn0 2:1:8 --max-trials 5e4 --format csv");
    let further = text(&passes["csv"]).strip_prefix(&printed).unwrap();
    let alone = lab.ok("sim lp-ofdm --ebn0 7 --max-trials 5e4 --format csv");
    assert!(further.contains(alone.split_once('\n').unwrap().1), "{further}");
}
