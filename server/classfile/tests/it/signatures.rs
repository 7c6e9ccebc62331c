use std::sync::Arc;

use tenure_classfile::{AnnotationSig, ClassSig, Libraries};

use crate::fixtures::{classes, show, show_all};

fn class(name: &str) -> Arc<ClassSig> {
    Libraries::open(None, &[classes().to_owned()]).class(name).unwrap()
}

fn places(annotations: &[AnnotationSig]) -> Vec<String> {
    let place = |found: &AnnotationSig| format!("{} {:?} {:?}", found.name, found.target, found.path);
    let mut places: Vec<String> = annotations.iter().map(place).collect();
    places.sort();
    places
}

#[test]
fn members_are_those_of_the_source() {
    let cart = class("shop.Cart");
    let methods: Vec<_> = cart.methods.iter().map(|method| method.name.as_str()).collect();
    assert_eq!(methods, ["<init>", "take", "compareTo"]);
    let fields: Vec<_> = cart.fields.iter().map(|field| format!("{} {}", show(&field.ty), field.name)).collect();
    let expected = [
        "J count",
        "java.util.Map<java.lang.String, ? extends java.util.List<T>> items",
        "java.lang.Object[] slots",
        "shop.Cart<java.lang.String>::shop.Cart$Line<T> line",
        "I größe𝒳",
    ];
    assert_eq!(fields, expected);
    assert_eq!(show_all(&cart.type_params[0].bounds), "java.lang.Comparable<T>");
    assert_eq!(show_all(&cart.interfaces), "java.lang.Cloneable, java.lang.Comparable<shop.Cart<T>>");
    assert_eq!(cart.member_classes.len(), 3);
}

#[test]
fn constructors_lose_their_implicit_parameters() {
    let constructors = |name| -> Vec<String> {
        let class = class(name);
        class.methods.iter().filter(|method| method.name == "<init>").map(|method| show_all(&method.params)).collect()
    };
    assert_eq!(constructors("shop.Cart$Line"), ["java.lang.Object", "java.util.List<U>, I"]);
    assert_eq!(constructors("shop.Cart$Size"), ["I"]);
    assert_eq!(constructors("shop.Cart$Pair"), ["I, java.util.List<java.lang.String>"]);
}

#[test]
fn nested_classes_and_records_are_described() {
    let line = class("shop.Cart$Line");
    assert_eq!((line.outer.as_deref(), line.flags, line.is_record), (Some("shop.Cart"), 0x0004, false));
    let pair = class("shop.Cart$Pair");
    assert!(pair.is_record);
    assert_eq!(pair.record_components, ["left", "right"]);
}

#[test]
fn ownership_annotations_keep_their_places() {
    let cart = class("shop.Cart");
    let on_class =
        ["tenure.qual.Rep Bound(0, 0) []", "tenure.qual.Rep Supertype(0) []", "tenure.qual.Rep Supertype(1) []"];
    assert_eq!(places(&cart.annotations), on_class);
    assert_eq!(places(&cart.fields[1].annotations), ["tenure.qual.Rep Type [1]"]);
    assert_eq!(places(&cart.fields[2].annotations), ["tenure.qual.Rep Type []", "universe.qual.Peer Type [0]"]);
    let take = &cart.methods[1].annotations;
    let on_method = [
        "org.jmlspecs.annotation.Readonly Parameter(1) []",
        "tenure.qual.Rep Receiver []",
        "tenure.qual.Rep Type []",
        "tenure.qual.Writes Declaration []",
        "universe.qual.Peer Parameter(2) []",
    ];
    assert_eq!(places(take), on_method);
    assert_eq!(take[0].values, [("value".into(), "this".into()), ("all".into(), "true".into())]);
    assert_eq!(places(&class("shop.Cart$Line").methods[0].annotations), ["tenure.qual.Rep Parameter(0) []"]);
}
