//! An editor, as far as tests need one. It drives the built binary over standard input and output.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only ends a test that would hang. No test measures time.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// Messages that came while another was awaited.
    unread: VecDeque<Value>,
    last_id: i64,
    last_version: i64,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    /// Whether the server's requests get replies.
    pub replies: bool,
}

/// As loosely written as some editors write it: nothing is encoded.
pub fn uri(path: &Path) -> String {
    format!("file://{}", path.display())
}

pub fn range(start: (u64, u64), end: (u64, u64)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

impl Client {
    pub fn spawn() -> Self {
        Self::of(Command::new(env!("CARGO_BIN_EXE_tenure")).args(["server", "--stdio"]))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (arrive, output) = channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| arrive.send(it)));
        let (input, unread) = (server.stdin.take(), VecDeque::new());
        Self { server, input, output, unread, last_id: 0, last_version: 0, settings: Value::Null, replies: true }
    }

    /// A client with no optional capability.
    pub fn start(folder: &Path) -> Self {
        Self::start_with(folder, json!({}))
    }

    pub fn start_with(folder: &Path, capabilities: Value) -> Self {
        let mut client = Self::spawn();
        client.initialize(
            json!({"capabilities": capabilities, "workspaceFolders": [{"uri": uri(folder), "name": "test"}]}),
        );
        client
    }

    /// Returns the server's capabilities.
    pub fn initialize(&mut self, params: Value) -> Value {
        let capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        capabilities
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(&json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string());
        self.last_id
    }

    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.wait(&format!("response {id}"), |message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method} failed: {response}");
        response["result"].take()
    }

    pub fn error_code(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)["error"]["code"].take()
    }

    /// The parameters of the first unread call from the server that fits.
    pub fn called(&mut self, method: &str, fits: impl Fn(&Value) -> bool) -> Value {
        self.wait(method, |message| message["method"] == method && fits(&message["params"]))["params"].take()
    }

    /// The first unread status after a finished check that fits.
    pub fn status(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        self.called("tenure/status", |status| status["loading"] == false && fits(status))
    }

    /// The first unread diagnostics that were pushed for a file whose URI ends so.
    pub fn diagnostics(&mut self, name: &str) -> Value {
        self.called("textDocument/publishDiagnostics", |params| params["uri"].as_str().unwrap().ends_with(name))
    }

    pub fn unread(&self) -> impl Iterator<Item = &Value> {
        self.unread.iter()
    }

    fn wait(&mut self, what: &str, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&fits) {
            return self.unread.remove(index).unwrap();
        }
        let deadline = Instant::now() + PATIENCE;
        loop {
            let message = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let message = message.unwrap_or_else(|error| panic!("no {what} ({error}); unread: {:?}", self.unread));
            if let (Some(method), Some(id), true) = (message["method"].as_str(), message.get("id"), self.replies) {
                let result = match method {
                    "workspace/configuration" => json!([self.settings]),
                    "workspace/applyEdit" => json!({"applied": true}),
                    _ => Value::Null,
                };
                self.send(&json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string());
            }
            if fits(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.last_version += 1;
        let document = json!({"uri": uri, "languageId": "java", "version": self.last_version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// A null range replaces the whole text. Returns the new version.
    pub fn edit(&mut self, uri: &str, range: Value, text: &str) -> i64 {
        self.last_version += 1;
        let document = json!({"uri": uri, "version": self.last_version});
        let changes = json!([{"range": range, "text": text}]);
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
        self.last_version
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub fn changed_on_disk<P: AsRef<Path>>(&mut self, paths: impl IntoIterator<Item = P>) {
        let change = |path: P| json!({"uri": uri(path.as_ref()), "type": if path.as_ref().exists() { 2 } else { 3 }});
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({"changes": paths.into_iter().map(change).collect::<Value>()}),
        );
    }

    /// What the server analyses for a file, or null.
    pub fn text(&mut self, uri: &str) -> Value {
        self.request("tenure/documentText", json!({"uri": uri}))
    }

    pub fn process(&self) -> u32 {
        self.server.id()
    }

    pub fn hang_up(&mut self) {
        self.input = None;
    }

    /// Kills the process that was started and keeps the pipes open. Returns whether its output then ends.
    pub fn kill_and_listen(&mut self) -> bool {
        self.server.kill().unwrap();
        std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err)
            == Some(RecvTimeoutError::Disconnected)
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            match self.server.try_wait().unwrap() {
                Some(status) => return status.code(),
                None => std::thread::sleep(Duration::from_millis(5)),
            }
        }
        panic!("the server did not exit");
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
