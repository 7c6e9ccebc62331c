//! The main job over the protocol: what is typed in one file shows in another.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::folder::Folder;

const ORDER: &str = "import java.util.*;
class Order {
    private final List<String> items = new ArrayList<>();
    List<String> items() { return items; }
}";
const SHOP: &str = "class Shop {\n    void cancel(Order order) { order.items().clear(); }\n}";

/// The error that an unsaved `@Rep` in `Order` raises in `Shop`, which is not open.
fn raise_error(folder: &Folder, capabilities: Value) -> (Client, Value) {
    let mut client = Client::start_with(folder.root(), capabilities);
    client.open(&folder.uri("Order.java"), ORDER);
    client.status(|status| status["files"] == 2);
    client.edit(&folder.uri("Order.java"), range((2, 18), (2, 18)), "/*@Rep*/ ");
    let mut raised = client.diagnostics("Shop.java");
    assert_eq!(raised["diagnostics"].as_array().unwrap().len(), 1, "{raised}");
    (client, raised["diagnostics"][0].take())
}

#[test]
fn an_unsaved_edit_raises_then_clears_an_error_in_a_file_that_is_not_open() {
    let folder = Folder::with(&[("Order.java", ORDER), ("Shop.java", SHOP)]);
    let (mut client, error) =
        raise_error(&folder, json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}}));
    assert_eq!((&error["code"], &error["range"]), (&json!("foreign-write"), &range((1, 31), (1, 52))));
    assert_eq!(error["relatedInformation"][0]["location"]["range"], range((2, 18), (2, 26)));

    client.edit(&folder.uri("Order.java"), range((2, 18), (2, 27)), "");
    assert_eq!(client.diagnostics("Shop.java")["diagnostics"], json!([]));
    assert_eq!(folder.read("Order.java"), ORDER);
}

#[test]
fn a_fix_is_resolved_when_it_is_picked() {
    let folder = Folder::with(&[("Order.java", ORDER), ("Shop.java", SHOP)]);
    let resolves = json!({"dataSupport": true, "resolveSupport": {"properties": ["edit"]}});
    let (mut client, error) = raise_error(&folder, json!({"textDocument": {"codeAction": resolves}}));
    let document = json!({"uri": folder.uri("Shop.java")});
    let params = json!({"textDocument": document, "range": error["range"], "context": {"diagnostics": []}});
    let action = client.request("textDocument/codeAction", params)[0].take();
    assert_eq!((&action["isPreferred"], &action["edit"]), (&json!(true), &Value::Null));
    let edit = client.request("codeAction/resolve", action)["edit"].to_string();
    assert!(edit.contains("Order.java") && edit.contains("new ArrayList<>(items)"), "{edit}");
}
