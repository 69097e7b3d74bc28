//! One request a connection: reading it within limits, judging who sent it, and answering.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant, SystemTime};

use serde::Serialize;

use super::access::{is_own_host, is_own_origin};

/// Most bytes of a request line with its headers. There are no bodies.
const MAX_HEAD_BYTES: usize = 32 * 1024;
const MAX_HEADERS: usize = 64;
/// The time for a whole request to arrive, and for any one write to be taken.
const PATIENCE: Duration = Duration::from_secs(3);
/// How long to swallow what follows a refused request: closing on unread bytes could lose the answer.
const LINGER: Duration = Duration::from_millis(500);
/// The page may load and contact nothing but this server, and no other page may embed it.
/// The manual's formulas have `style` attributes.
const POLICY: &str = "Content-Security-Policy: default-src 'none'; script-src 'self'; \
    style-src 'self'; style-src-attr 'unsafe-inline'; connect-src 'self'; img-src 'self' data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

/// The statuses in use.
#[derive(Clone, Copy, Debug)]
pub(super) enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    WrongMethod,
    Timeout,
    BodyTooLarge,
    HeadTooLarge,
    Failed,
    Busy,
}

impl Status {
    fn line(self) -> &'static str {
        match self {
            Self::Ok => "200 OK",
            Self::BadRequest => "400 Bad Request",
            Self::Forbidden => "403 Forbidden",
            Self::NotFound => "404 Not Found",
            Self::WrongMethod => "405 Method Not Allowed\r\nAllow: GET, HEAD",
            Self::Timeout => "408 Request Timeout",
            Self::BodyTooLarge => "413 Content Too Large",
            Self::HeadTooLarge => "431 Request Header Fields Too Large",
            Self::Failed => "500 Internal Server Error",
            Self::Busy => "503 Service Unavailable",
        }
    }

    /// A refusal with this status.
    pub(super) fn because(self, cause: impl ToString) -> Refusal {
        Refusal { status: self, cause: cause.to_string() }
    }
}

/// Why a request is not served.
pub(super) struct Refusal {
    status: Status,
    cause: String,
}

/// A `GET` or a `HEAD` that was addressed to this server.
pub(super) struct Request {
    pub(super) path: String,
    /// What follows the `?`, still encoded.
    pub(super) query: String,
    /// Whether the browser says that another site caused it, as by a link or an image.
    pub(super) is_cross_site: bool,
}

/// A client's connection.
pub(super) struct Connection {
    stream: TcpStream,
    /// False after a `HEAD`.
    wants_body: bool,
}

impl Connection {
    pub(super) fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(PATIENCE))?;
        Ok(Self { stream, wants_body: true })
    }

    /// Reads the request, and refuses it unless it names this server or one of `allowed_hosts`.
    pub(super) fn request(&mut self, allowed_hosts: &[String]) -> Result<Request, Refusal> {
        let too_large = || {
            Status::HeadTooLarge.because(format!(
                "a request may have {MAX_HEADERS} headers and {MAX_HEAD_BYTES} bytes at most"
            ))
        };
        let deadline = Instant::now() + PATIENCE;
        let (mut head, mut filled) = (vec![0; MAX_HEAD_BYTES], 0);
        while filled < head.len() {
            filled += self.read_before(deadline, &mut head[filled..]).ok_or_else(|| {
                Status::Timeout.because(format!("a request must arrive within {PATIENCE:?}"))
            })?;
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut parsed = httparse::Request::new(&mut headers);
            match parsed.parse(&head[..filled]) {
                Ok(httparse::Status::Partial) => {}
                Ok(httparse::Status::Complete(_)) => {
                    self.wants_body = parsed.method != Some("HEAD");
                    return admit(&parsed, allowed_hosts);
                }
                Err(httparse::Error::TooManyHeaders) => break,
                Err(error) => return Err(Status::BadRequest.because(error)),
            }
        }
        Err(too_large())
    }

    /// The number of bytes read; `None` at the end of the input or of the time.
    fn read_before(&mut self, deadline: Instant, buffer: &mut [u8]) -> Option<usize> {
        self.stream
            .set_read_timeout(Some(deadline.checked_duration_since(Instant::now())?))
            .ok()?;
        self.stream.read(buffer).ok().filter(|&count| count > 0)
    }

    /// If the client does not take `text`, the connection [is closed](Self::is_closed).
    fn write(&mut self, text: &str) {
        if self.stream.write_all(text.as_bytes()).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }

    /// Answers with `text`.
    pub(super) fn send_whole(&mut self, status: Status, media_type: &str, text: &str) {
        let head = head(status, media_type, &format!("Content-Length: {}", text.len()));
        self.write(&(head + if self.wants_body { text } else { "" }));
    }

    /// Begins an answer of lines of JSON, which ends with the connection. False if they are not wanted.
    pub(super) fn begin_stream(&mut self) -> bool {
        // This asks nginx, which many proxies are, to pass each line on at once.
        self.write(&head(Status::Ok, "application/x-ndjson", "X-Accel-Buffering: no"));
        self.wants_body
    }

    /// Adds `message` to that answer.
    pub(super) fn send_json(&mut self, message: &impl Serialize) {
        self.write(&(serde_json::to_string(message).unwrap_or_default() + "\n"));
    }

    pub(super) fn refuse(&mut self, Refusal { status, cause }: Refusal) {
        self.send_whole(status, "text/plain", &(cause + "\n"));
    }

    /// Whether the client has gone, or has sent more than its one request.
    pub(super) fn is_closed(&self) -> bool {
        let peeked = self.stream.set_nonblocking(true).and_then(|()| self.stream.peek(&mut [0]));
        let is_waiting = peeked.is_err_and(|error| error.kind() == ErrorKind::WouldBlock);
        self.stream.set_nonblocking(false).is_err() || !is_waiting
    }

    /// Ends the answer.
    pub(super) fn close(mut self) {
        let _ = self.stream.shutdown(Shutdown::Write);
        let deadline = Instant::now() + LINGER;
        while self.read_before(deadline, &mut [0; 8192]).is_some() {}
    }
}

fn head(status: Status, media_type: &str, header: &str) -> String {
    let (status, date) = (status.line(), httpdate::fmt_http_date(SystemTime::now()));
    format!(
        "HTTP/1.1 {status}\r\nDate: {date}\r\nContent-Type: {media_type}; charset=utf-8\r\n\
         {header}\r\n{POLICY}\r\n"
    )
}

fn admit(parsed: &httparse::Request, allowed: &[String]) -> Result<Request, Refusal> {
    let values = |name: &str| -> Vec<String> {
        let named = parsed.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase()).collect()
    };
    let hosts = values("host");
    let advice = "behind a proxy, start `serve` with --allow-host and the name in your address bar";
    let host = match &hosts[..] {
        [] => return Err(Status::BadRequest.because("a request must name its Host")),
        [host] if is_own_host(host, allowed) => host,
        _ => {
            return Err(Status::Forbidden
                .because(format!("the Host must be 127.0.0.1:PORT or localhost:PORT; {advice}")));
        }
    };
    if !values("origin").iter().all(|origin| is_own_origin(origin, host, allowed)) {
        return Err(Status::Forbidden
            .because(format!("the Origin must be this server's own page; {advice}")));
    }
    if !values("transfer-encoding").is_empty() || values("content-length").iter().any(|n| n != "0")
    {
        return Err(Status::BodyTooLarge.because("a request may have no body"));
    }
    if !matches!(parsed.method, Some("GET" | "HEAD")) {
        return Err(Status::WrongMethod.because("the only methods are GET and HEAD"));
    }
    let target = parsed.path.unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let is_cross_site =
        values("sec-fetch-site").iter().any(|site| site != "same-origin" && site != "none");
    Ok(Request { path: path.into(), query: query.into(), is_cross_site })
}
