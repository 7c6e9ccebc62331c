//! Messages on standard input and output.
//!
//! The library's own loop ends at the first malformed message, drops a message whose URI is not strictly encoded, and
//! runs only four handlers at a time. This one does none of that.

use std::io::{self, BufRead, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::mpsc;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, Loopback, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::uri;

/// How long the end waits for a client that has stopped reading.
const LAST_WORDS: Duration = Duration::from_secs(2);
#[cfg(unix)]
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

enum Incoming {
    Call(Request),
    Reply(Response),
    /// Holds the answer to send.
    Malformed(Response),
    Closed,
}

/// A queue to the thread that writes. `None` ends it.
#[derive(Clone)]
struct Output(mpsc::Sender<Option<String>>);

impl Output {
    fn send(&self, message: &impl Serialize) {
        match serde_json::to_string(message) {
            Ok(body) => _ = self.0.send(Some(body)),
            Err(error) => tracing::error!("cannot send a message: {error}"),
        }
    }
}

/// Runs until the client says `exit` or goes away. Returns whether it asked for `shutdown` first.
pub async fn serve(mut service: LspService<Backend>, socket: ClientSocket) -> bool {
    let (arrive, mut incoming) = tokio::sync::mpsc::unbounded_channel();
    let (output, outgoing) = mpsc::channel::<Option<String>>();
    let output = Output(output);
    let (has_written, written) = mpsc::channel::<()>();
    std::thread::spawn({
        let arrive = arrive.clone();
        move || {
            let mut stdout = io::stdout().lock();
            _ = outgoing.iter().map_while(|body| body).try_for_each(|body| {
                write!(stdout, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                stdout.flush()
            });
            _ = arrive.send(Incoming::Closed);
            drop(has_written);
        }
    });
    std::thread::spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Some(body) = read_frame(&mut stdin) {
            let message = decode(&body);
            if let Incoming::Call(call) = &message
                && call.method() == "initialize"
                && let Some(client) = call.params().and_then(|params| params["processId"].as_u64())
            {
                watch_client(client, arrive.clone());
            }
            _ = arrive.send(message);
        }
        _ = arrive.send(Incoming::Closed);
    });
    let (mut calls_to_client, mut replies) = Loopback::split(socket);
    tokio::spawn({
        let output = output.clone();
        async move {
            while let Some(call) = calls_to_client.next().await {
                output.send(&call);
            }
        }
    });

    while let Some(message) = incoming.recv().await {
        match message {
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => start(&mut service, call, output.clone()).await,
            Incoming::Reply(reply) => _ = replies.send(reply).await,
            Incoming::Malformed(answer) => output.send(&answer),
            Incoming::Closed => break,
        }
    }
    _ = output.0.send(None);
    _ = written.recv_timeout(LAST_WORDS);
    service.inner().was_shut_down()
}

/// A client that is killed closes no pipe that its other children have inherited. Only a parent is watched, since the
/// id of a client in another container means nothing here.
#[cfg(unix)]
fn watch_client(client: u64, arrive: UnboundedSender<Incoming>) {
    let is_parent = move || u64::from(std::os::unix::process::parent_id()) == client;
    if is_parent() {
        std::thread::spawn(move || {
            while is_parent() {
                std::thread::sleep(BETWEEN_LOOKS);
            }
            _ = arrive.send(Incoming::Closed);
        });
    }
}

#[cfg(not(unix))]
fn watch_client(_: u64, _: UnboundedSender<Incoming>) {}

/// Runs a handler up to its first wait before the next message is looked at, which keeps edits and requests in order.
async fn start(service: &mut LspService<Backend>, call: Request, output: Output) {
    if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let id = call.id().cloned();
    let mut handler = Box::pin(AssertUnwindSafe(service.call(call)).catch_unwind().map(move |outcome| {
        let answer = match outcome {
            Ok(answer) => answer.ok().flatten(),
            Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        if let Some(answer) = answer {
            output.send(&answer);
        }
    }));
    if (&mut handler).now_or_never().is_none() {
        tokio::spawn(handler);
    }
}

/// The next message's body, or `None` at the end of input. Whatever stands before a `Content-Length` is passed over.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
            return Some(body);
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let mut message = match serde_json::from_str(&text).or_else(|_| serde_json::from_str(&mend_surrogates(&text))) {
        Ok(message) => message,
        Err(error) => {
            tracing::warn!("a message is not JSON: {error}");
            return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
        }
    };
    normalise(&mut message);
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let decoded = if message.get("method").is_some() {
        serde_json::from_value(message).map(Incoming::Call)
    } else {
        serde_json::from_value(message).map(Incoming::Reply)
    };
    decoded.unwrap_or_else(|error| {
        tracing::warn!("a message is not JSON-RPC: {error}");
        Incoming::Malformed(Response::from_error(id, Error::invalid_request()))
    })
}

/// Mends what clients send but the library's types refuse: loosely written URIs, and huge numbers for "the end".
fn normalise(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(normalise),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field) {
                    ("uri" | "rootUri", Value::String(text)) => *text = uri::normalise(text),
                    ("line" | "character", Value::Number(number)) => {
                        *number = (number.as_f64().unwrap_or_default() as u32).into();
                    }
                    (_, field) => normalise(field),
                }
            }
        }
        _ => {}
    }
}

/// Replaces the escape of half a surrogate pair, which an editor's buffer can hold, by a character as wide in UTF-16.
/// Losing that edit would put every later one in the wrong place.
fn mend_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, false),
            (Some(0xd800..=0xdfff), _) => (6, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        mended.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}
