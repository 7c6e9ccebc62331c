use super::EdgeKind::{Crossing, Owning, Peer};
use super::*;

/// A class whose name starts with `java.` is a library's.
fn graph(fields: &[(&str, &str, EdgeKind, &str)]) -> Graph {
    let mut graph = Graph::default();
    for &(from, field, kind, to) in fields {
        let [from, to] = [from, to].map(|name| {
            let (package, name) = name.split_once('.').unwrap_or(("shop", name));
            graph.classes.iter().position(|class| class.name == name).unwrap_or_else(|| {
                let path = (package != "java").then(|| format!("{name}.java").into());
                graph.classes.push(Class { package: package.into(), name: name.into(), path });
                graph.classes.len() - 1
            })
        });
        graph.edges.push(Edge { from, to, field: field.into(), kind });
    }
    graph
}

fn outline(graph: &Graph) -> String {
    fn inside(nesting: &Nesting, id: usize) -> String {
        let describe = |&child: &usize| {
            let object = &nesting.boxes[child];
            let rows: String = object.rows.iter().map(|row| format!(" ({})", row.text)).collect();
            let body = if object.is_open { format!(" [{}]", inside(nesting, child)) } else { String::new() };
            format!("{}{}{rows}{body}", object.role(), object.class)
        };
        nesting.boxes[id].children.iter().map(describe).collect::<Vec<_>>().join("; ")
    }
    inside(&Nesting::of(graph), 0)
}

fn shop() -> Graph {
    graph(&[
        ("Shop", "orders", Owning, "Order"),
        ("Shop", "bank", Peer, "Bank"),
        ("Order", "items", Owning, "java.List"),
        ("Order", "invoice", Peer, "Invoice"),
        ("Invoice", "bank", Crossing, "Bank"),
    ])
}

/// Classes with fields of all kinds, picked by a fixed sequence.
fn tangle(classes: usize) -> Graph {
    let names: Vec<_> = (0..classes).map(|i| format!("{}{i}", ["Connection", "Frame", "HeaderTable"][i % 3])).collect();
    let mut seed = 7_usize;
    let mut pick = |bound: usize| {
        seed = (seed * 1_103_515_245 + 12_345) % (1 << 31);
        (seed >> 8) % bound
    };
    let mut fields = Vec::new();
    for name in &names {
        for field in ["buffer", "parent", "pending", "listener"].iter().take(1 + pick(4)) {
            let target = if pick(4) == 0 { "java.ArrayList" } else { &names[pick(classes)] };
            fields.push((name.as_str(), *field, [Owning, Peer, Peer, Crossing][pick(4)], target));
        }
    }
    graph(&fields)
}

#[test]
fn owned_objects_and_their_peers_lie_inside_the_owner() {
    assert_eq!(outline(&shop()), "Shop [orders: Order [items: List]; Invoice (bank ↗ Bank) []]; Bank []");
}

#[test]
fn a_class_is_opened_once_however_it_is_owned() {
    let cycle = graph(&[("A", "b", Owning, "B"), ("B", "a", Owning, "A"), ("B", "next", Peer, "B")]);
    assert_eq!(outline(&cycle), "A [b: B (next → B) [a: A]]");
}

#[test]
fn focus_keeps_what_a_class_owns_and_closes_the_rest() {
    let focused = shop().focus(|class| class.is_within("shop.Order"));
    assert_eq!(outline(&focused), "Order (invoice → Invoice) [items: List]");
    assert_eq!(shop().focus(|class| class.is_within("Ord")), Graph::default());
}

#[test]
fn boxes_stay_inside_their_owner_and_apart_from_their_peers() {
    [1, 60, 600].into_iter().for_each(check_layout);
}

fn check_layout(classes: usize) {
    let nesting = Nesting::of(&tangle(classes));
    let frames = layout::frames(&nesting);
    let edges = |id: usize| {
        let layout::Frame { corner, size, .. } = frames[id];
        (corner.0, corner.1, corner.0 + size.0, corner.1 + size.1)
    };
    assert_eq!(nesting.boxes.iter().filter(|object| object.is_open).count(), classes);
    for (object, frame) in nesting.boxes.iter().zip(&frames) {
        for (index, &child) in object.children.iter().enumerate() {
            let a = edges(child);
            assert!(a.0 >= 0.0 && a.1 >= 0.0 && a.2 <= frame.size.0 && a.3 <= frame.size.1);
            for b in object.children[..index].iter().map(|&peer| edges(peer)) {
                assert!(a.2 <= b.0 || b.2 <= a.0 || a.3 <= b.1 || b.3 <= a.1, "{a:?} overlaps {b:?}");
            }
        }
    }
}

#[test]
fn names_stay_text() {
    let graph = graph(&[("<b>", "\"&", Owning, "B")]);
    let html = graph.to_html("<i>");
    assert!(html.contains("&lt;b&gt;") && html.contains("&amp;") && !html.contains("<b>") && !html.contains("<i>"));
    assert!(graph.to_dot().contains(r#"label="\"&: B\l""#));
}
