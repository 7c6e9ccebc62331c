//! The server keeps to the protocol, and to the editor's text, whatever it is sent.

use std::collections::HashSet;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, range, uri};
use crate::folder::Folder;

const CLASS: &str = "class A {}";

fn at(uri: &str, line: u64, character: u64) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

#[test]
fn requests_count_only_between_initialize_and_shutdown() {
    let mut client = Client::spawn();
    assert_eq!(client.error_code("textDocument/hover", at("file:///A.java", 0, 0)), -32002);
    client.open("file:///A.java", CLASS);
    client.initialize(json!({"capabilities": {}}));
    assert_eq!(client.text("file:///A.java"), Value::Null);
    assert_eq!(client.error_code("initialize", json!({"capabilities": {}})), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error_code("textDocument/hover", at("file:///A.java", 0, 0)), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn leaving_without_shutdown_exits_1() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let mut client = Client::start(folder.root());
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));

    let mut client = Client::start(folder.root());
    client.write(b"Content-Length: 99999999999\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
#[cfg(unix)]
fn the_server_ends_with_an_editor_that_is_killed_and_leaves_its_pipes_open() {
    let mut editor = Command::new("sh");
    let mut client = Client::of(editor.args(["-c", r#""$0" server; true"#, env!("CARGO_BIN_EXE_tenure")]));
    client.initialize(json!({"capabilities": {}, "processId": client.process()}));
    assert!(client.kill_and_listen());
}

#[test]
fn a_log_that_nobody_reads_stops_nothing() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut client = Client::of(Command::new(env!("CARGO_BIN_EXE_tenure")).arg("server").stderr(writer));
    client.initialize(json!({"capabilities": {}}));
    client.send("{not json");
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
}

#[test]
fn a_cancelled_request_ends_at_once_and_a_late_reply_does_no_harm() {
    let folder = Folder::with(&[("A.java", "class A { private int[] own = new int[1]; void add() { own[0]++; } }")]);
    let mut client = Client::start(folder.root());
    client.replies = false;
    let id = client.ask("workspace/executeCommand", json!({"command": "tenure.writeInferred", "arguments": []}));
    client.called("workspace/applyEdit", |_| true);
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    client.send(r#"{"jsonrpc": "2.0", "id": 0, "result": {"applied": true}}"#);
    for stale in [json!(id), json!("unknown"), Value::Null] {
        client.notify("$/cancelRequest", json!({"id": stale}));
    }
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
}

#[test]
fn damaged_messages_do_not_end_the_session() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let mut quiet = Command::new(env!("CARGO_BIN_EXE_tenure"));
    let (mut client, file) = (Client::of(quiet.arg("server").stderr(Stdio::null())), folder.uri("A.java"));
    client.initialize(json!({"capabilities": {}, "rootUri": uri(folder.root())}));
    let (mut params, mut random) = (at(&file, 0, 12), fastrand::Rng::with_seed(1));
    params["textDocument"] =
        json!({"uri": file, "languageId": "java", "version": 1, "text": "class A/*<o>*/ { A 😀; }"});
    params["range"] = range((0, 3), (0, 20));
    params["contentChanges"] = json!([{"range": params["range"], "text": "/*<o>*/"}]);
    params["context"] = json!({"diagnostics": [], "triggerKind": 1});
    for id in 1_000..2_500 {
        let method = ["didOpen", "didChange", "didClose", "hover", "inlayHint", "codeAction", "completion"][id % 7];
        let mut message = json!({"jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params});
        if !method.starts_with("did") {
            message["id"] = format!("damaged {id}").into();
        }
        let body = crate::mutation::mutated(message.to_string().as_bytes(), &mut random);
        client.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat());
    }
    client.open(&file, "// sane");
    assert_eq!(client.text(&file), "// sane");
    assert_eq!(client.unread().find(|message| message["error"]["code"] == -32603), None);
}

#[test]
fn diagnostics_are_placed_in_the_agreed_encoding() {
    let text = "class A { int /*@Rep*/ [] own; void m(A a) { /* 😀漢 */ a.own[0] = 1; } }";
    let before = &text[..text.find("a.own").unwrap()];
    for (encoding, column) in [("utf-16", before.encode_utf16().count()), ("utf-8", before.len())] {
        let mut client = Client::spawn();
        client.initialize(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        client.open("untitled:a", text);
        assert_eq!(client.diagnostics("untitled:a")["diagnostics"][0]["range"]["start"]["character"], column);
    }
}

#[test]
fn a_branch_switch_brings_and_takes_the_diagnostics_of_a_thousand_files() {
    let folder = Folder::with(&[("A.java", "class A { int /*@Rep*/ [] own; }")]);
    let switch = |statement: &str| -> Vec<_> {
        let file = |n| folder.write(&format!("C{n}.java"), &format!("class C{n} {{ void m(A a) {{ {statement} }} }}"));
        (0..1000).map(file).collect()
    };
    switch("");
    let mut client = Client::start(folder.root());
    client.status(|status| status["files"] == 1001);
    for (statement, count) in [("a.own[0] = 1;", 1), ("", 0)] {
        client.changed_on_disk(switch(statement));
        let pushed = (0..1000).map(|_| client.diagnostics(".java"));
        let fitting = pushed.filter(|file| file["diagnostics"].as_array().unwrap().len() == count);
        assert_eq!(HashSet::<String>::from_iter(fitting.map(|file| file["uri"].to_string())).len(), 1000);
    }
}

#[test]
fn a_fix_that_brings_errors_says_so_whether_or_not_it_is_resolved_later() {
    let text = "class Node { static Object last; void show() { last = this; } }";
    let folder = Folder::with(&[("Node.java", text), ("tenure.toml", "discipline = 'gradual'")]);
    let action = |client: &mut Client| {
        let mut params = at(&folder.uri("Node.java"), 0, 7);
        (params["range"], params["context"]) = (range((0, 7), (0, 7)), json!({"diagnostics": []}));
        client.request("textDocument/codeAction", params)[0].take()
    };
    assert!(action(&mut Client::start(folder.root()))["title"].as_str().unwrap().contains("brings new errors"));

    let resolves = json!({"textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}});
    let mut client = Client::start_with(folder.root(), resolves);
    let offered = action(&mut client);
    assert!(client.request("codeAction/resolve", offered)["edit"].is_object());
    client.called("window/showMessage", |shown| shown["message"].as_str().unwrap().contains("brings new errors"));
}

#[test]
fn malformed_messages_are_answered_and_passed_over() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let mut client = Client::start(folder.root());
    for (body, code) in [("{not json", -32700), ("", -32700), ("[1]", -32600), (r#"{"method": 7}"#, -32600)] {
        client.send(body);
        assert_eq!(client.response(Value::Null)["error"]["code"], code, "{body}");
    }
    client.write(b"\xff noise\r\n\r\nContent-Length: many\r\n\r\nmore noise");
    assert_eq!(client.error_code("textDocument/hover", json!({"position": "here"})), -32602);
    assert_eq!(client.error_code("textDocument/formatting", json!({})), -32602);
    assert_eq!(client.error_code("no/suchMethod", json!({})), -32601);
    assert_eq!(
        client.error_code("workspace/executeCommand", json!({"command": "tenure.graph", "arguments": [1]})),
        -32602
    );
    client.notify("textDocument/didChange", json!({}));
    client.edit(&folder.uri("A.java"), Value::Null, "an edit to a file that is not open");
    client.send(r#"{"jsonrpc": "2.0", "id": 987, "result": null}"#);
    assert_eq!(client.text(&folder.uri("A.java")), CLASS);
}

#[test]
fn a_burst_of_edits_stays_in_order_and_every_request_in_it_is_answered() {
    let folder = Folder::with(&[]);
    let (mut client, file) = (Client::start(folder.root()), folder.uri("A.java"));
    client.open(&file, "//");
    let (mut text, mut hovers, mut version) = (String::from("//"), Vec::new(), 0);
    for step in 0..2000_usize {
        let (column, digit) = (2 + step * 7 % (text.len() - 1), (step % 10).to_string());
        text.insert_str(column, &digit);
        version = client.edit(&file, range((0, column as u64), (0, column as u64)), &digit);
        if step % 10 == 0 {
            hovers.push(client.ask("textDocument/hover", at(&file, 0, 1)));
        }
        if step % 20 == 0 {
            client.notify("$/cancelRequest", json!({"id": hovers.last()}));
        }
    }
    assert_eq!(client.text(&file), text);
    for hover in hovers {
        let code = client.response(hover)["error"]["code"].as_i64();
        assert!(matches!(code, None | Some(-32800 | -32801)), "{code:?}");
    }
    assert_eq!(
        client.called("textDocument/publishDiagnostics", |it| it["version"] == version)["diagnostics"],
        json!([])
    );
}

#[test]
fn positions_follow_the_agreed_encoding_and_are_clamped() {
    for (encoding, after_emoji_and_cjk) in [("utf-16", 3), ("utf-8", 7)] {
        let (mut client, file) = (Client::spawn(), "untitled:Untitled-1");
        let offer = client.initialize(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        assert_eq!(offer["positionEncoding"], encoding);
        client.open(file, "😀漢x\r\nb\rc");
        client.edit(file, range((0, after_emoji_and_cjk), (0, after_emoji_and_cjk + 1)), "y");
        client.edit(file, range((0, 500), (0, u64::MAX)), "!");
        client.edit(file, range((2, 1), (2, 0)), "C");
        client.edit(file, range((77, 0), (78, 0)), ".");
        assert_eq!(client.text(file), "😀漢y!\r\nb\rC.");
    }
}

#[test]
fn half_an_emoji_does_not_lose_the_edit() {
    let mut client = Client::spawn();
    client.initialize(json!({"capabilities": {}}));
    client.send(
        r#"{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument":
            {"uri": "untitled:a", "languageId": "java", "version": 1, "text": "\ud83d \\ud83d \ud83d\ude00"}}}"#,
    );
    assert_eq!(client.text("untitled:a"), "\u{fffd} \\ud83d 😀");
}

#[test]
fn spellings_of_a_uri_are_one_file() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let (mut client, raw) = (Client::start(folder.root()), folder.uri("A.java"));
    let encoded = raw.replace(' ', "%20").replace('é', "%c3%a9").replace('[', "%5b").replace(']', "%5D");
    client.open(&encoded, "class B {}");
    assert_eq!(client.text(&raw), "class B {}");
    assert_eq!(client.diagnostics("A.java")["uri"], encoded);
    assert_eq!(client.status(|_| true)["files"], 1);

    client.open("file:///c%3A/B.java", CLASS);
    assert_eq!(client.text("file:///C:/B.java"), CLASS);
}

#[test]
fn an_open_file_hides_the_disk_until_it_is_closed() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let (mut client, saved, unsaved) = (Client::start(folder.root()), folder.uri("A.java"), folder.uri("new/B.java"));
    client.open(&saved, "// editor");
    client.open(&unsaved, "// new");
    client.changed_on_disk([folder.write("A.java", "// disk")]);
    assert_eq!([client.text(&saved), client.text(&unsaved)], ["// editor", "// new"]);
    client.close(&saved);
    client.close(&unsaved);
    assert_eq!([client.text(&saved), client.text(&unsaved)], [json!("// disk"), Value::Null]);
}

#[test]
fn a_branch_switch_and_a_moved_folder_are_followed() {
    let folder = Folder::with(&[("A.java", CLASS), ("old2/B.java", "class B {}")]);
    let mut client = Client::start(folder.root());
    client.status(|status| status["files"] == 2);
    client.changed_on_disk((0..1000).map(|n| folder.write(&format!("old/C{n}.java"), &format!("class C{n} {{}}"))));
    client.status(|status| status["files"] == 1002);

    std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
    client.changed_on_disk([folder.path("old"), folder.path("new")]);
    let texts = ["old/C7.java", "new/C7.java", "old2/B.java"].map(|name| client.text(&folder.uri(name)));
    assert_eq!(texts, [Value::Null, json!("class C7 {}"), json!("class B {}")]);
}

#[test]
fn configuration_and_folders_change_what_is_analysed() {
    let folder = Folder::with(&[("a/A.java", CLASS), ("b/B.java", "class B {}")]);
    let mut client = Client::start_with(folder.root(), json!({"workspace": {"configuration": true}}));
    client.status(|status| status["files"] == 2);

    client.changed_on_disk([folder.write("tenure.toml", "exclud = ['a/**']")]);
    client.called("window/showMessage", |shown| shown["message"].as_str().unwrap().contains("did you mean `exclude`"));
    client.changed_on_disk([folder.write("tenure.toml", "exclude = ['a/**']")]);
    client.status(|status| status["files"] == 1);

    client.settings = json!({"exclude": ["b/**"], "jdk": "", "hints": "some", "server": {"path": "x"}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let problems = client.status(|status| status["files"] == 0)["problems"].take();
    assert!(
        matches!(&problems.as_array().unwrap()[..], [only] if only.as_str().unwrap().contains("`hints`")),
        "{problems}"
    );

    let other = Folder::with(&[("C.java", "class C {}")]);
    let listed = json!([{"uri": uri(other.root()), "name": "other"}]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": listed, "removed": []}}));
    assert_eq!(client.text(&other.uri("C.java")), "class C {}");
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": listed}}));
    assert_eq!(client.text(&other.uri("C.java")), Value::Null);
}

#[test]
fn a_client_that_never_replies_holds_nothing_up() {
    let folder = Folder::with(&[("A.java", CLASS)]);
    let workspace = json!({"configuration": true, "didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut client =
        Client::start_with(folder.root(), json!({"workspace": workspace, "window": {"workDoneProgress": true}}));
    client.replies = false;
    (0..10).for_each(|_| client.notify("workspace/didChangeConfiguration", json!({"settings": null})));
    client.called("client/registerCapability", |_| true);
    assert_eq!(client.text(&folder.uri("A.java")), CLASS);
}

#[test]
fn diagnostics_are_pulled_only_by_a_client_that_can_be_told_to_pull_again() {
    for can_refresh in [true, false] {
        let mut client = Client::spawn();
        let capabilities =
            json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": can_refresh}}});
        assert_eq!(
            client.initialize(json!({"capabilities": capabilities})).get("diagnosticProvider").is_some(),
            can_refresh
        );
        client.open("untitled:a", CLASS);
        let report = client.request("textDocument/diagnostic", json!({"textDocument": {"uri": "untitled:a"}}));
        assert_eq!(report, json!({"kind": "full", "items": []}));
    }
}

#[test]
fn every_request_takes_any_file_and_position() {
    let folder = Folder::with(&[("A.java", CLASS), ("Closed.java", "class Closed {}")]);
    let mut client = Client::start(folder.root());
    client.open(&folder.uri("A.java"), CLASS);
    for file in
        [folder.uri("A.java"), folder.uri("Closed.java"), folder.uri("Gone.java"), "jdt://contents/a.class".into()]
    {
        let mut params = at(&file, 9, 9);
        params["range"] = range((0, 0), (9, 9));
        params["newName"] = "data".into();
        params["context"] = json!({"diagnostics": [], "includeDeclaration": false, "triggerKind": 1});
        for method in ["hover", "definition", "references", "prepareRename", "rename"] {
            assert_eq!(client.request(&format!("textDocument/{method}"), params.clone()), Value::Null, "{method}");
        }
        for method in ["completion", "inlayHint", "codeAction", "semanticTokens/full"] {
            assert_eq!(client.error_code(&format!("textDocument/{method}"), params.clone()), Value::Null, "{method}");
        }
    }
    let mut run =
        |command: &str| client.request("workspace/executeCommand", json!({"command": command, "arguments": []}));
    assert_eq!(run("tenure.writeInferred"), json!({"files": 0}));
    assert_eq!(run("tenure.audit"), json!({"findings": []}));
    assert!(run("tenure.graph")["html"].as_str().unwrap().contains("<svg"));
}
