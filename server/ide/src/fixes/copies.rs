//! The Java that copies a value, or that wraps it in a read-only view.

use tenure_java::{ClassId, Db, FileSpan, Ty, is_subclass};
use tenure_syntax::decl::Modifiers;
use tenure_syntax::tokens;
use tenure_syntax::{Name, name};

use crate::write::{Imports, Layout, Writer};
use crate::{FileEdit, TextEdit};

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

/// Their `clone` is public, and declared to give an `Object`.
const CLONED: [&str; 5] =
    ["java.util.Date", "java.util.Calendar", "java.util.BitSet", "java.util.Properties", "java.text.Format"];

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
    let is_of_jdk = name.starts_with("java.");
    if name == "java.util.EnumSet" {
        Some(Recipe::Call("clone"))
    } else if is_of_jdk && CLONED.iter().any(|cloned| is_subclass(db, class, class_named(cloned))) {
        Some(Recipe::CastClone(class))
    } else if is_of_jdk && has_copy_constructor(db, class) {
        Some(Recipe::Construct { class, diamond })
    } else {
        ["copy", "clone"].into_iter().find(|method| gives_its_like(db, class, method)).map(Recipe::Call)
    }
}

/// Only for the JDK's classes: in a user's, `Node(Node next)` need not copy.
fn has_copy_constructor(db: &dyn Db, class: ClassId) -> bool {
    let is_source_of_contents = |param: &Ty| {
        param.as_class().is_some_and(|(from, _)| {
            ["java.util.Collection", "java.util.Map", "java.lang.CharSequence"].contains(&from.binary_name())
                && is_subclass(db, class, from)
        })
    };
    let mut constructors = class.members(db).methods_named(name!("<init>"));
    constructors.any(|it| {
        it.modifiers.contains(Modifiers::PUBLIC) && matches!(&*it.params, [param] if is_source_of_contents(param))
    })
}

/// Whether a class of the workspace has such a method, which takes nothing, throws nothing and gives the same class.
fn gives_its_like(db: &dyn Db, class: ClassId, method: &str) -> bool {
    let Some(source) = class.source(db) else { return false };
    let mut methods = class.members(db).methods_named(Name::new(method));
    let found = methods.find(|it| it.params.is_empty() && !it.is_static() && !it.modifiers.is_private());
    let found = found.filter(|it| it.result.as_class().is_some_and(|(result, _)| result == class));
    let params = found.and_then(|it| class.span(db, source.decl.method(it.id.key)?.params_span));
    params.is_some_and(|at| !Layout(at.file.text(db)).after(at.span.end).trim_start().starts_with("throws"))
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
            Recipe::CastClone(class) => {
                (format!("({}) {open}", imports.name(class.binary_name())), format!("{close}.clone()"))
            }
            Recipe::Unmodifiable(method) => {
                (format!("{}.{method}(", imports.name("java.util.Collections")), ")".into())
            }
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
        was_inside
            || matches!(token.text, "." | "[")
            || token.text == "(" && previous != ")"
            || is_word && matches!(previous, "" | ".")
    })
}

/// The expression for a title, if it is short.
pub fn subject(db: &dyn Db, value: FileSpan) -> String {
    let text = value.text(db);
    let text = text.strip_prefix("this.").unwrap_or(text);
    if text.len() <= 30 && !text.contains(['\r', '\n', '`']) { format!("`{text}`") } else { "the value".into() }
}
