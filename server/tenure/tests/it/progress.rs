//! Long work shows. It is made long by stopping the process for a while, so that the machine's speed plays no part.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::client::Client;
use crate::folder::{Folder, Run};

fn project() -> Folder {
    let fields: String = (0..20_000).map(|n| format!("Object f{n} = new Object();\n")).collect();
    Folder::with(&[("A.java", &format!("class A {{ int /*@Rep*/ [] own;\n{fields}}}"))])
}

/// Lets the process run only in short bursts, until the result is waited for.
fn slow_down(process: u32) -> std::process::Child {
    let script = format!(
        "while kill -STOP {process}; do sleep 0.1; kill -CONT {process}; read -t 0.02; [ $? -gt 128 ] || exit; done"
    );
    Command::new("bash").args(["-c", &script]).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn in_the_editor() {
    let folder = project();
    let mut client = Client::start_with(folder.root(), json!({"window": {"workDoneProgress": true}}));
    let mut brake = slow_down(client.process());
    let token = client.called("$/progress", |progress| progress["value"]["kind"] == "begin")["token"].take();
    client.called("$/progress", |progress| progress["token"] == token && progress["value"]["kind"] == "report");
    brake.wait().unwrap();
    client.called("$/progress", |progress| progress["token"] == token && progress["value"]["kind"] == "end");
}

#[test]
fn on_a_terminal_and_nowhere_else() {
    let folder = project();
    // `script` gives the command a terminal. The shell between them takes the stops, which `script` would follow.
    let command = r#"sh -c 'echo $$; exec "$TENURE" infer >/dev/null'; true"#;
    let mut terminal = Command::new("script")
        .args(["-qec", command, "/dev/null"])
        .envs([("TENURE", env!("CARGO_BIN_EXE_tenure")), ("TERM", "xterm"), ("SHELL", "/bin/sh")])
        .env_remove("NO_COLOR")
        .current_dir(folder.root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut screen, mut shown) = (BufReader::new(terminal.stdout.take().unwrap()), String::new());
    screen.read_line(&mut shown).unwrap();
    let mut brake = slow_down(shown.trim().parse().unwrap());
    screen.fill_buf().unwrap();
    brake.wait().unwrap();
    screen.read_to_string(&mut shown).unwrap();
    terminal.wait().unwrap();
    assert!(["Reading", "Parsing", "Analysing", "Solving"].iter().any(|phase| shown.contains(phase)), "{shown:?}");
    assert!(shown.ends_with("\x1b[2K"), "the line is not cleared: {shown:?}");
    assert_eq!(Run::of(&mut folder.command("infer")).stderr, "");
}
