//! The two parsers, held against each other.

use tenure_testing::{jdk_sources, random};

use super::{Field, Kind, Node, Tree, descent, recovery};
use crate::cook::cook;

/// Syntax that the JDK's sources have little or none of.
const CONSTRUCTS: [&str; 24] = [
    "",
    "@A package a.b; import module java.base; import static a.B.*; import module.C; ;",
    "int count = 0; void main() { println(count); } record R() { }",
    "sealed interface S<@A T extends B & C> extends D, E permits F, G { int X = 1; default void m() { } }",
    "non-sealed class F extends @A B<C>.D<E> implements S { static { } { } <T> @A T[] m(int a[])[] throws X, Y; }",
    "record R<T>(@A T a, int... b) implements S { R { } R() { this(null); } }",
    "enum E implements S { @A X(1) { }, Y, ; E() { } } enum Empty { } enum Members { ; int a; }",
    "@interface A { int[] a() default { 1, 2, }; B b() default @B(c = 1, d = { @C, @D(2) }); int X = 1; }",
    "class C { void m(@A C this, final String @B [] @C ... rest) { } C(O o) { o.p().super(); } }",
    "class C { C() { int a = 1; <T>super(a); } java.util.@A List<? extends @B X> a, b[] = { { }, null }; }",
    "class Größe { int größe$_1, record, open, with, when, sealed; }",
    "void m() { f(0, 0L, 017, 0_7, 0x1F, 0XaL, 0b1_0, 1_000, 1., .5, 1e3, 1.5E-3f, 09d, 0x1.8p+1, 0x.1p1f, 'c', \"\"); }",
    "void m() { a = b += c >>= d >>>= e <<= f; a[0] = b >> c >>> d >= e > f << g < h <= i == j & k ^ l | m && n || o; }",
    "void m() { f(a < b, c > d); f(-a++ - --b * ~c, !d, a ? b : c ? d : e, a ? x -> y : () -> { }); }",
    "void m() { f((A) b, (int) -c, (A & B) () -> d, (A<B>[]) e.f, (@A B) (c), (a) * b, (a < b) ? c : d, (A) !b); }",
    "void m() { f(A.class, int[].class, void.class, A::b, a.B::new, A<B>::c, int[]::new, super::a, a()::<T>b); }",
    "void m() { A.this.b(); A.super.b(); super.a = A.super.b; this.<T>a(); a.new B<>(c) { }; }",
    "void m() { f(new @A B[c] @D [e][], new int[] { 1 }[0], new <T> A(), (var a, final B c) -> d, (a, _) -> b); }",
    "void m() { if (a instanceof final B b && c instanceof D<?>[] || e instanceof R(S(var f, _), G<H> h)) ; else { } }",
    "void m() { switch (a) { case B b when c -> d(); case E(F f), G.H() -> { } case (int) J -> k(); case null, default -> throw i; } }",
    "void m() { a = switch (b) { case 1, C.D: case (2): yield -1; default: yield (c) * d; } + 1; yield(); }",
    "void m() { a: for (int b = 0, c; ; b++, c--) continue a; for (final A b[] : c) break; for (a = 0; b; ) ; }",
    "void m() { try (A a = b; this.c; d;) { } catch (final E | @A F _) { } finally { } do assert a : b; while (c); }",
    "void m() { synchronized (a) { return; } abstract class A { } record B() { } enum C { } @A var _ = 1; A<B<C>> d; }",
];

/// Each node with the size of its subtree. The grammar reads the brackets of `int[][]` now as one node and now as two, so
/// those nodes are left out.
fn outline(tree: &Tree<'_>) -> Vec<(Kind, Field, u32, u32, usize)> {
    let counts = |node: &Node<'_>| !matches!(node.kind(), Kind::ArrayType | Kind::Dimensions);
    let describe = |node: Node<'_>| {
        (node.kind(), node.role(), node.start(), node.end(), node.descendants().filter(counts).count())
    };
    std::iter::once(tree.root()).chain(tree.root().descendants().filter(counts)).map(describe).collect()
}

/// The grammar can take `(a) + b` for a cast.
fn is_misread_sum(node: Node<'_>) -> bool {
    node.kind() == Kind::Cast
        && node.first().is_some_and(|ty| matches!(ty.kind(), Kind::TypeIdentifier | Kind::ScopedType))
        && node.field(Field::Value).is_some_and(|value| value.text().starts_with(['+', '-']))
}

fn has_no_gap(tree: &Tree<'_>) -> bool {
    tree.root().descendants().all(|node| node.kind() != Kind::Error)
}

fn assert_read_alike(source: &str, label: &str) {
    let cooked = cook(source);
    let ours = descent::parse(source, &cooked).filter(has_no_gap).unwrap_or_else(|| panic!("declined: {label}"));
    let theirs = recovery::parse(&cooked.text).unwrap();
    assert!(outline(&ours) == outline(&theirs) || theirs.root().descendants().any(is_misread_sum), "{label}");
}

#[test]
fn every_construct_has_the_tree_that_tree_sitter_gives() {
    CONSTRUCTS.into_iter().for_each(|source| assert_read_alike(source, source));
}

#[test]
fn so_have_the_sources_of_the_jdk() {
    let sources = ["java.base/", "jdk.compiler/"].into_iter().flat_map(jdk_sources);
    for (path, source) in sources.filter(|(path, _)| !path.ends_with("module-info.java")) {
        assert_read_alike(&source, &path);
    }
}

#[test]
fn a_name_in_parentheses_before_a_sign_is_no_cast() {
    let source = "int x=a*(b)+c;";
    let cooked = cook(source);
    let tree = Tree::parse(source, &cooked).unwrap();
    let operations = tree.root().descendants().filter(|node| matches!(node.kind(), Kind::Binary | Kind::Cast));
    assert_eq!(Vec::from_iter(operations.map(Node::text)), ["a*(b)+c", "a*(b)"]);
}

#[test]
fn no_syntax_error_goes_unnoticed() {
    // The grammar refuses these as names in some places where Java allows them.
    const CONTEXTUAL: [&str; 8] = ["module", "open", "record", "sealed", "when", "with", "yield", "_"];
    let tokens_of = |source| Vec::from_iter(crate::tokens::tokens(source).map(|token| token.span().range()));
    let (mut random, mut taken) = (random(), 0);
    for _ in 0..50_000 {
        let [source, donor] = [(); 2].map(|()| *random.choice(&CONSTRUCTS[1..]).unwrap());
        let [place, scrap] = [source, donor].map(|text| random.choice(tokens_of(text)).unwrap());
        if CONTEXTUAL.contains(&&donor[scrap.clone()]) || CONTEXTUAL.contains(&&source[place.clone()]) {
            continue;
        }
        let mut text = source.to_owned();
        match random.u8(..3) {
            0 => text.replace_range(place, ""),
            1 => text.replace_range(place, &donor[scrap]),
            _ => text.insert_str(place.start, &format!("{} ", &donor[scrap])),
        }
        let cooked = cook(&text);
        if descent::parse(&text, &cooked).is_some_and(|tree| has_no_gap(&tree)) {
            assert_eq!(recovery::parse(&cooked.text).unwrap().first_error, None, "{text}");
            taken += 1;
        }
    }
    assert!((2_000..25_000).contains(&taken), "{taken}");
}
