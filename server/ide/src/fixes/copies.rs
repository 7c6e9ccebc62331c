//! The Java that copies a value, or that wraps it in a read-only view.

use tenure_java::{ClassId, Db, FileSpan, Ty, is_subclass, methods_named};
use tenure_syntax::decl::Modifiers;
use tenure_syntax::{Name, name};

use crate::write::{Imports, Writer};
use crate::{FileEdit, TextEdit, tokens};

#[derive(Clone, Copy)]
pub enum Recipe {
    /// `new C<>(x)`.
    Construct { class: ClassId, diamond: bool },
    /// `x.method()`.
    Call(&'static str),
    /// `(C) x.clone()`.
    CastClone(ClassId),
    /// `Collections.method(x)`.
    Unmodifiable(&'static str),
}

/// Each interface, with a class that keeps its order and takes its `null`s.
const IMPLEMENTATIONS: [(&str, &str); 14] = [
    ("java.util.Collection", "java.util.ArrayList"),
    ("java.util.List", "java.util.ArrayList"),
    ("java.util.Set", "java.util.LinkedHashSet"),
    ("java.util.SequencedSet", "java.util.LinkedHashSet"),
    ("java.util.SortedSet", "java.util.TreeSet"),
    ("java.util.NavigableSet", "java.util.TreeSet"),
    ("java.util.Queue", "java.util.LinkedList"),
    ("java.util.Deque", "java.util.LinkedList"),
    ("java.util.Map", "java.util.LinkedHashMap"),
    ("java.util.SequencedMap", "java.util.LinkedHashMap"),
    ("java.util.SortedMap", "java.util.TreeMap"),
    ("java.util.NavigableMap", "java.util.TreeMap"),
    ("java.util.concurrent.ConcurrentMap", "java.util.concurrent.ConcurrentHashMap"),
    ("java.util.concurrent.BlockingQueue", "java.util.concurrent.LinkedBlockingQueue"),
];

/// The most specific first.
const VIEWS: [(&str, Recipe); 9] = [
    ("java.util.List", Recipe::Unmodifiable("unmodifiableList")),
    ("java.util.NavigableSet", Recipe::Unmodifiable("unmodifiableNavigableSet")),
    ("java.util.SortedSet", Recipe::Unmodifiable("unmodifiableSortedSet")),
    ("java.util.Set", Recipe::Unmodifiable("unmodifiableSet")),
    ("java.util.Collection", Recipe::Unmodifiable("unmodifiableCollection")),
    ("java.util.NavigableMap", Recipe::Unmodifiable("unmodifiableNavigableMap")),
    ("java.util.SortedMap", Recipe::Unmodifiable("unmodifiableSortedMap")),
    ("java.util.Map", Recipe::Unmodifiable("unmodifiableMap")),
    ("java.nio.ByteBuffer", Recipe::Call("asReadOnlyBuffer")),
];

fn class_named(name: &str) -> ClassId {
    ClassId::named(Name::new(name))
}

/// A copy that fits wherever a value of the type does.
pub fn copy(db: &dyn Db, ty: Ty) -> Option<Recipe> {
    if ty.element().is_some() {
        return Some(Recipe::Call("clone"));
    }
    let (class, args) = ty.as_class()?;
    let (name, diamond) = (class.binary_name(), !args.is_empty());
    if let Some((_, implementation)) = IMPLEMENTATIONS.iter().find(|(interface, _)| *interface == name) {
        return Some(Recipe::Construct { class: class_named(implementation), diamond });
    }
    let gives_its_like = |method: &str| {
        methods_named(db, class, Name::new(method)).iter().any(|it| {
            let result = it.result.as_class().map(|(result, _)| result);
            it.params.is_empty() && !it.is_static() && !it.modifiers.is_private() && result == Some(class)
        })
    };
    let is_or_extends = |other| is_subclass(db, class, class_named(other));
    // In a user's class, `Node(Node next)` need not copy.
    let copies_in_constructor = name.starts_with("java.")
        && ["java.util.Collection", "java.util.Map", "java.lang.Appendable"].into_iter().any(is_or_extends)
        && !class.outline(db).modifiers.contains(Modifiers::ABSTRACT)
        && name != "java.util.Properties"
        && class.members(db).methods_named(name!("<init>")).any(|constructor| {
            let takes = |param: &Ty| param.as_class().is_some_and(|(from, _)| from.is_interface(db) && is_subclass(db, class, from) && from.package() != "java.lang" || name.starts_with("java.lang.String"));
            constructor.modifiers.is_exported() && matches!(&*constructor.params, [param] if takes(param))
        });
    let clones = ["java.util.Date", "java.util.Calendar", "java.util.BitSet", "java.util.Properties", "java.text.Format"];
    match () {
        () if name == "java.util.EnumSet" => Some(Recipe::Call("clone")),
        () if copies_in_constructor => Some(Recipe::Construct { class, diamond }),
        () if name.starts_with("java.") && clones.into_iter().any(is_or_extends) => Some(Recipe::CastClone(class)),
        () => gives_its_like("copy").then_some(Recipe::Call("copy")),
    }
}

/// A read-only view of a value of type `ty` that fits the type `wanted`.
pub fn view(db: &dyn Db, ty: Ty, wanted: Ty) -> Option<Recipe> {
    let ((class, _), (wanted, _)) = (ty.as_class()?, wanted.as_class()?);
    let fits = |view| is_subclass(db, class, view) && is_subclass(db, view, wanted);
    VIEWS.iter().find(|(view, _)| fits(class_named(view))).map(|&(_, recipe)| recipe)
}

impl Recipe {
    /// What goes before and after the expression.
    pub fn around(self, expression: &str, imports: &mut Imports) -> (String, String) {
        let (open, close) = if is_primary(expression) { ("", "") } else { ("(", ")") };
        match self {
            Recipe::Construct { class, diamond } => {
                (format!("new {}{}(", imports.name(class.binary_name()), if diamond { "<>" } else { "" }), ")".into())
            }
            Recipe::Call(method) => (open.into(), format!("{close}.{method}()")),
            Recipe::CastClone(class) => (format!("({}) {open}", imports.name(class.binary_name())), format!("{close}.clone()")),
            Recipe::Unmodifiable(method) => (format!("{}.{method}(", imports.name("java.util.Collections")), ")".into()),
        }
    }

    pub fn apply(self, db: &dyn Db, value: FileSpan) -> Option<FileEdit> {
        let mut writer = Writer::new(db, value.file, None);
        let (before, after) = self.around(value.text(db), &mut writer.imports);
        writer.finish(vec![TextEdit::replace(value.span.into(), [&before, value.text(db), &after].concat())])
    }
}

/// Whether a dot after the expression would apply to all of it.
fn is_primary(expression: &str) -> bool {
    let (mut depth, mut previous) = (0, "");
    tokens::code(expression).all(|token| {
        let previous = std::mem::replace(&mut previous, token.text);
        let was_inside = depth > 0;
        depth += i32::from(matches!(token.text, "(" | "[")) - i32::from(matches!(token.text, ")" | "]"));
        let is_word = token.kind == tokens::TokenKind::Word;
        was_inside || matches!(token.text, "." | "[") || token.text == "(" && previous != ")" || is_word && matches!(previous, "" | ".")
    })
}

/// The expression for a title, if it is short.
pub fn subject(db: &dyn Db, value: FileSpan) -> String {
    let text = value.text(db);
    let text = text.strip_prefix("this.").unwrap_or(text);
    if text.len() <= 30 && !text.contains(['\r', '\n', '`']) { format!("`{text}`") } else { "the value".into() }
}
