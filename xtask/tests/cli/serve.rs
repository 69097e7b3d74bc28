//! `serve`: its answers and its guards, on a server that each test starts on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};

use serde_json::Value;

use crate::lab::{HANG, Lab, eventually};

/// Flags of a run that has no errors, and so goes on to the time limit.
const ENDLESS: &str = "--ebn0=60&--max-trials=1e9&--form=literal";

pub(crate) struct Server {
    child: Child,
    /// `127.0.0.1:PORT`.
    host: String,
}

impl Server {
    pub(crate) fn new(lab: &Lab) -> Self {
        Self::of(lab.command("serve --port 0 --no-open").env("RAYON_NUM_THREADS", "2"))
    }

    fn of(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n"));
        Self { child, host: format!("127.0.0.1:{}", port.unwrap()) }
    }

    /// A connection on which `text` has been sent, as far as the server took it.
    fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(HANG)).unwrap();
        let _ = stream.write_all(text.as_bytes());
        stream
    }

    /// Asks for `target`, with these lines among the headers.
    fn ask(&self, target: &str, headers: &str) -> TcpStream {
        self.send(&format!("GET {target} HTTP/1.1\r\nHost: {}\r\n{headers}\r\n", self.host))
    }

    pub(crate) fn messages(&self, target: &str) -> Vec<Value> {
        let answer = whole(self.ask(target, ""));
        let body = answer.split_once("\r\n\r\n").unwrap().1;
        body.lines().map(|line| serde_json::from_str(line).expect(&answer)).collect()
    }

    /// A text of the last message.
    #[track_caller]
    fn last(&self, target: &str, key: &str) -> String {
        let last = self.messages(target).pop().unwrap();
        last[key].as_str().unwrap_or_else(|| panic!("no {key} for {target} in {last}")).into()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn whole(mut stream: TcpStream) -> String {
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

fn status(mut stream: &TcpStream) -> u16 {
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    str::from_utf8(&start[9..]).unwrap().parse().unwrap()
}

#[test]
fn the_numbers_are_those_of_the_command_shown() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    for query in [
        "--ebn0=0:2:12&--max-trials=2e5&--seed=5&pin=--ebn0%3D1%26--code%3Dnone",
        "link=lp-ofdm&--ebn0=1,3&--receiver=mmse,ic-exact&--max-trials=5e4",
        "link=cascade-decoder&--x=iterations&--iterations=1,2&--watch=ber&--max-trials=5e4",
        "command=exit&--ia=0,1&--max-trials=5e4",
    ] {
        let last = server.messages(&format!("/curves?{query}")).pop().unwrap();
        assert_eq!(last["state"], "done", "{last}");
        let command = last["command"].as_str().unwrap().strip_prefix("ofdm-lab ").unwrap();
        assert_eq!(last["csv"], lab.ok(&format!("{command} --format csv")), "{command}");
        assert_eq!(last["table"], lab.ok(command), "{command}");
    }
    assert_eq!(lab.files(""), [""; 0]);
}

#[test]
fn a_frame_is_that_of_the_command_shown() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let messages = server.messages("/frame?link=cascade-decoder&--esn0=0,6&--seed=3&at=6&frame=17");
    let command = messages[0]["command"].as_str().unwrap().strip_prefix("ofdm-lab ").unwrap();
    assert!(["--esn0 6", "--seed 3", "--frame 17"].iter().all(|flag| command.contains(flag)));
    let rows: Vec<Vec<String>> = serde_json::from_value(messages[0]["rows"].clone()).unwrap();
    let printed = lab.ok(command);
    let printed: Vec<Vec<&str>> =
        printed.lines().map(|line| line.split_whitespace().collect()).collect();
    assert!(rows.iter().all(|row| printed.iter().any(|line| row == line)), "{rows:?} {printed:?}");
    assert_eq!((rows.len(), messages.len()), (3, 4));
    assert_ne!(messages[1]["svg"], messages[2]["svg"]);
}

#[test]
fn a_bad_value_gets_the_message_of_the_command_line() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    for flag in ["--ebn0=500", "--modulation=<b>", "--precision=2", "--ebn0=3:0:4"] {
        let message = server.last(&format!("/curves?{flag}"), "error");
        lab.refuses(&format!("sim baseline {flag}"), &format!("error: {message}\n"));
    }
    for (flag, allowed) in [("--seed", "whole number: 0 to 2^64 - 1"), ("--floor", "number: 0 to")]
    {
        let message = server.last(&format!("/curves?{flag}=x"), "error");
        assert!(message.starts_with(&format!("{flag} cannot be 'x': allowed is a {allowed}")));
    }
}

#[test]
fn a_change_keeps_all_that_it_can() {
    let server = Server::new(&Lab::new());
    let (sweep, exit) =
        ("--seed=5&--ebn0=1:1:7&--max-trials=2e5", "command=exit&--seed=5&--ebn0=4");
    let to_exit = format!("command=exit&{sweep}");
    // The setting before, the change, the other measure's last setting, and the flags that follow.
    for (before, asked, earlier, expected) in [
        ("--iterations=3", "--iterations=3&--receiver=mmse", "", "--receiver=mmse"),
        ("--seed=2", "--precoder-size=3&--seed=4", "", "--precoder-size=3&--seed=4"),
        (exit, "command=exit&--iterations=2&--seed=6", "", "--iterations=2&--seed=6"),
        (sweep, &to_exit, "", "--seed=5&--ebn0=4"),
        (exit, "--seed=5&--ebn0=4", sweep, sweep),
        (exit, "--seed=5&--ebn0=4", "", "--seed=5&--ebn0=0:1:8&--max-trials=3e6"),
        ("--seed=2", "defaults=yes", "", ""),
    ] {
        let under = |key: &str, setting: &str| match setting {
            "" => String::new(),
            _ => format!("&{key}=link%3Dlp-ofdm%26{}", setting.replace('&', "%26")),
        };
        let (before, earlier) = (under("before", before), under("earlier", earlier));
        let form = &server.messages(&format!("/form?link=lp-ofdm&{asked}{before}{earlier}"))[0];
        assert_eq!(flags_of(form), expected, "{asked}");
    }
    let shown = server.messages("/curves?link=lp-ofdm&command=exit&--iterations=2&--frames=16");
    assert_eq!(shown[0]["notes"], serde_json::json!([]), "the passes move the staircase");
}

fn flags_of(form: &Value) -> String {
    let flags: Vec<[String; 2]> = serde_json::from_value(form["flags"].clone()).unwrap();
    Vec::from_iter(flags.iter().map(|[flag, text]| format!("--{flag}={text}"))).join("&")
}

#[test]
fn all_that_a_control_offers_can_run() {
    let server = Server::new(&Lab::new());
    let form = |query: &str| server.messages(&format!("/form?{query}")).remove(0);
    let starts = crate::lessons::PAPERS.map(|paper| format!("link={}", paper.name()));
    for start in starts.iter().map(String::as_str).chain(["link=baseline"]) {
        let opening = form(start);
        let setting = format!("{start}&{}", flags_of(&opening));
        for offer in server.messages(&format!("/offers?{setting}")) {
            let controls = opening["controls"].as_array().unwrap();
            let control = controls.iter().find(|one| one["flag"] == offer["flag"]).unwrap();
            let (stops, refused) = (offer["stops"].as_array().unwrap(), &offer["refused"]);
            let is_refused =
                |it: &&Value| refused.as_array().unwrap().iter().any(|no| no[0] == **it);
            let choices = control["choices"].as_array().unwrap().iter().map(|choice| &choice[0]);
            let ends = stops.first().into_iter().chain(stops.last());
            let values = ends.chain(choices.filter(|it| !is_refused(it) && **it != ""));
            let key = format!("--{}=", offer["flag"].as_str().unwrap());
            let others = Vec::from_iter(setting.split('&').filter(|it| !it.starts_with(&key)));
            let text = |it: &Value| it.as_f64().map_or(it.to_string(), |number| number.to_string());
            let values = values.map(|it| text(it).replace('"', ""));
            for value in values.filter(|it| offer["reason"] == "" && control["default"] != *it) {
                let asked = format!("{}&{key}{value}", others.join("&"));
                let fitted = form(&format!("{asked}&before={}", setting.replace('&', "%26")));
                assert_eq!(fitted["refusal"], "", "{asked}");
            }
        }
    }
    let offers = server.messages("/offers?link=lp-ofdm&--receiver=mmse");
    let passes = offers.iter().find(|offer| offer["flag"] == "iterations").unwrap();
    assert!(passes["reason"].as_str().unwrap().starts_with("Needs “Receiver”"), "{passes}");
}

#[test]
fn work_beyond_the_limits_is_refused_and_no_file_is_written() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    for (query, cause) in [
        ("--ebn0=0:0.01:9", "901 points"),
        ("--info-bits=1:1:13", "13 curves"),
        ("--max-trials=1e12", "--max-trials"),
        ("link=lp-ofdm&--ofdm-symbols=512", "bits times passes"),
        (&"pin=&".repeat(9), "at most 8 pins"),
        ("pin=--ebn0%3D0:0.01:9", "901 points"),
        ("--out=results.csv", "'out'"),
        ("pin=--plot%3Dx.svg", "'plot'"),
        ("link=--help", "there is no paper"),
        ("link=lp-ofdm&figure=../x", "there is no chart"),
    ] {
        let message = server.last(&format!("/curves?{query}"), "error");
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(lab.files(""), [""; 0]);
}

#[test]
fn other_sites_are_refused() {
    let server = Server::new(&Lab::new());
    let port = server.host.split_once(':').unwrap().1;
    let with_host = |host: &str| status(&server.send(&format!("GET / HTTP/1.1\r\n{host}\r\n")));
    assert_eq!(with_host(&format!("Host: localhost:{port}\r\n")), 200);
    assert_eq!(with_host("Host: localhost:9\r\n"), 200, "a tunnel has a port of its own");
    assert_eq!(with_host(""), 400);
    for host in
        [&format!("other.test:{port}"), &format!("localhost.other.test:{port}"), "127.0.0.1"]
    {
        assert_eq!(with_host(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    let with = |target, header: &str| status(&server.ask(target, &format!("{header}\r\n")));
    assert_eq!(with("/form", &format!("Origin: http://{}", server.host)), 200);
    for header in [
        "Host: other.test",
        "Origin: http://other.test",
        "Origin: null",
        "Origin: http://127.0.0.1",
        "Sec-Fetch-Site: cross-site",
        "Sec-Fetch-Site: same-site",
    ] {
        assert_eq!(with("/form", header), 403, "{header}");
    }
    assert_eq!(with("/", "Sec-Fetch-Site: cross-site"), 200, "a link to the page works");
    assert!(whole(server.ask("/", "")).contains("Content-Security-Policy: default-src 'none'"));
}

#[test]
fn a_proxy_is_answered_under_the_name_that_was_allowed() {
    let lab = Lab::new();
    let server = Server::of(&mut lab.command("serve --port 0 --no-open --allow-host Hub.test"));
    let with = |host: &str, origin: &str| {
        let request = format!("GET /form HTTP/1.1\r\nHost: {host}\r\nOrigin: {origin}\r\n\r\n");
        status(&server.send(&request))
    };
    assert_eq!(with("hub.test", "https://hub.test"), 200);
    assert_eq!(with(&server.host, "https://hub.test:8443"), 200, "the proxy rewrites Host alone");
    assert_eq!(with("other.test", "https://other.test"), 403);
    assert_eq!(with("hub.test", "https://hub.test.other.test"), 403);
    assert_eq!(with("localhost:9", "http://localhost:10"), 403, "another program's page");
    lab.refuses("serve --allow-host https://hub.test/", "without https://");
}

#[test]
fn head_gets_the_headers_of_get_and_no_body() {
    let server = Server::new(&Lab::new());
    let got = whole(server.ask("/", ""));
    let length = format!("Content-Length: {}\r\n", got.split_once("\r\n\r\n").unwrap().1.len());
    let head = whole(server.send(&format!("HEAD / HTTP/1.1\r\nHost: {}\r\n\r\n", server.host)));
    assert!(head.starts_with("HTTP/1.1 200") && head.ends_with("\r\n\r\n"), "{head}");
    assert!([got, head].iter().all(|it| it.contains(&length) && it.contains("\r\nDate: ")));
}

#[cfg(target_os = "linux")]
#[test]
fn it_listens_on_loopback_only() {
    let server = Server::new(&Lab::new());
    let port: u16 = server.host.split_once(':').unwrap().1.parse().unwrap();
    let sockets = std::fs::read_to_string(format!("/proc/{}/net/tcp", server.child.id())).unwrap();
    let loopback = u32::from_ne_bytes([127, 0, 0, 1]);
    assert!(sockets.contains(&format!("{loopback:08X}:{port:04X} 00000000:0000 0A")));
}

#[test]
fn no_file_of_the_folder_is_served() {
    let lab = Lab::new();
    lab.write("notes.txt", "private");
    let server = Server::new(&lab);
    for path in ["/notes.txt", "/../notes.txt", "/%2e%2e/notes.txt", "/page/../main.js"] {
        assert_eq!(status(&server.ask(path, "")), 404, "{path}");
    }
}

#[test]
fn a_request_is_bounded_in_size() {
    let server = Server::new(&Lab::new());
    let long = "a".repeat(40_000);
    assert_eq!(status(&server.ask(&format!("/?{long}"), "")), 431);
    assert_eq!(status(&server.ask("/", &format!("Cookie: {long}\r\n"))), 431);
    assert_eq!(status(&server.ask("/", &"A: b\r\n".repeat(65))), 431);
    // Neither body ever comes, and the server does not wait for it.
    assert_eq!(status(&server.ask("/", "Content-Length: 99999999999\r\n")), 413);
    assert_eq!(status(&server.ask("/", "Transfer-Encoding: chunked\r\n")), 413);
    assert_eq!(
        status(&server.send(&format!("PUT / HTTP/1.1\r\nHost: {}\r\n\r\n", server.host))),
        405
    );
    assert_eq!(status(&server.send("\0\r\n\r\n")), 400);
    assert_eq!(status(&server.ask("/", "")), 200);
}

#[test]
fn idle_and_endless_requests_are_ended() {
    let fill = |_| {
        let server = Server::new(&Lab::new());
        let endless = server.send("GET / HTTP/1.1\r\nSlow: ");
        let idle: Vec<TcpStream> = (0..63).map(|_| server.send("")).collect();
        (status(&server.send("")) == 503).then_some((server, endless, idle))
    };
    // If this test is held up, the first connections end before the last are made.
    let (server, mut endless, idle) = (0..10).find_map(fill).unwrap();
    eventually(|| endless.write_all(b"a").is_err());
    assert!(idle.iter().all(|stream| status(stream) == 408));
    drop(idle);
    eventually(|| status(&server.ask("/", "")) == 200);
}

#[test]
fn runs_are_limited_and_a_closed_tab_frees_its_place() {
    let server = Server::new(&Lab::new());
    let run = || server.ask(&format!("/curves?{ENDLESS}"), "");
    let mut runs: Vec<TcpStream> = (0..4).map(|_| run()).collect();
    assert!(runs.iter().all(|stream| status(stream) == 200));
    let refusal = whole(run());
    assert!(refusal.starts_with("HTTP/1.1 503") && refusal.contains("4 runs at once"), "{refusal}");
    assert_eq!(status(&server.ask("/form", "")), 200, "a fifth tab gets its menus");
    eventually(|| {
        runs[3] = run();
        status(&runs[3]) == 200
    });
    assert_eq!(status(&run()), 503, "it was not the time limit, which would have freed all four");
}

#[test]
fn a_port_in_use_or_out_of_range_is_reported() {
    let lab = Lab::new();
    let server = Server::new(&lab);
    let port = server.host.split_once(':').unwrap().1;
    lab.run(&format!("serve --no-open --port {port}")).ends(1, "--port 0 picks a free one");
    lab.refuses("serve --port 65536", "65535");
}

#[cfg(target_os = "linux")]
#[test]
fn it_opens_the_browser_unless_told_not_to_and_ends_on_ctrl_c() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let lab = Lab::new();
    lab.write("bin/xdg-open", "#!/bin/sh\necho \"$1\" >>opened\n");
    fs::set_permissions(lab.path("bin/xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    let start = |line| Server::of(lab.command(line).env("PATH", lab.path("bin")));
    let _quiet = start("serve --port 0 --no-open");
    let mut server = start("serve --port 0");
    let url = format!("http://{}/\n", server.host);
    eventually(|| fs::read_to_string(lab.path("opened")).is_ok_and(|opened| opened == url));

    let run = server.ask(&format!("/curves?{ENDLESS}"), "");
    assert_eq!(status(&run), 200);
    Command::new("kill").args(["-INT", &server.child.id().to_string()]).status().unwrap();
    assert_eq!(server.child.wait().unwrap().code(), Some(130));
}

#[test]
fn the_manual_needs_no_checkout_and_has_no_dead_link() {
    // A packaged crate is built without the manual.
    let Some(_) = crate::lab::checkout() else { return };
    let lab = Lab::new();
    let server = Server::new(&lab);
    let mut wanted = Vec::from(
        ["README.html", "docs/primer.html#term-llr", "docs/lp-ofdm.html#the-receiver-step-by-step"]
            .map(String::from),
    );
    let mut answers = std::collections::BTreeMap::new();
    while let Some(link) = wanted.pop() {
        let (path, anchor) = link.split_once('#').unwrap_or((&link, ""));
        let path = path.split('?').next().unwrap();
        let answer = answers.entry(path.to_owned()).or_insert_with(|| {
            let answer = whole(server.ask(&format!("/{path}"), ""));
            assert!(answer.starts_with("HTTP/1.1 200"), "{link}: {answer}");
            let values = [" href=\"", " src=\""].iter().flat_map(|name| answer.split(name).skip(1));
            let targets = values.map(|rest| rest.split('"').next().unwrap());
            for target in targets.filter(|it| path.ends_with(".html") && !it.starts_with("http")) {
                // Every link goes by way of the top.
                let top = format!("./{}", "../".repeat(path.matches('/').count()));
                wanted.push(match target.starts_with('#') {
                    true => format!("{path}{target}"),
                    false => target.strip_prefix(&top).expect(target).into(),
                });
            }
            answer
        });
        assert!(anchor.is_empty() || answer.contains(&format!(" id=\"{anchor}\"")), "{link}");
    }
    assert!(answers[""].contains("href=\"docs/primer.html#glossary\""));
    assert!(answers["docs/lp-ofdm.html"].matches("<math").count() > 50);
    assert!(answers["figures/lp-ofdm/fig05.svg"].contains("Iterative receiver, L = 64"));
    for path in ["/docs/none.html", "/docs/../Cargo.toml.html", "/figures/lp-ofdm/none.svg"] {
        assert_eq!(status(&server.ask(path, "")), 404, "{path}");
    }
}
