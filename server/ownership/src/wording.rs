//! Java things in a programmer's words.

use tenure_java::flow::{FlowId, Flows, Op};
use tenure_java::{BodyId, ClassId, Db, Method, Ty, is_subclass};
use tenure_syntax::Name;
use tenure_syntax::decl::Nesting;

const NOUNS: [(&str, &str); 6] = [
    ("java.util.List", "a list"),
    ("java.util.Map", "a map"),
    ("java.util.Set", "a set"),
    ("java.util.Queue", "a queue"),
    ("java.util.Collection", "a collection"),
    ("java.util.Iterator", "a collection"),
];

/// "a list", "an array", "an `Engine`".
pub(crate) fn noun(db: &dyn Db, ty: Ty) -> String {
    let ty = ty.upper(db);
    let Some((class, _)) = ty.as_class().filter(|_| ty != Ty::object()) else {
        return if ty.element().is_some() { "an array" } else { "an object" }.to_owned();
    };
    let common = NOUNS
        .iter()
        .find(|(name, _)| !class.outline(db).is_source && is_subclass(db, class, ClassId::named(Name::new(name))));
    let article = if class.simple_name().starts_with(['A', 'E', 'I', 'O', 'a']) { "an" } else { "a" };
    common.map_or_else(|| format!("{article} `{}`", class.simple_name()), |&(_, noun)| noun.to_owned())
}

/// "`clear()`", "`new Order()`".
pub(crate) fn called(method: &Method) -> String {
    format!("`{}{}()`", if method.id.is_constructor() { "new " } else { "" }, method.id.name())
}

/// The expression in backquotes, if it is short enough to repeat.
pub(crate) fn quoted(db: &dyn Db, body: BodyId, flow: FlowId) -> Option<String> {
    let text = body.span(db, body.flows(db)[flow].span).text(db);
    (text.len() <= 40 && !text.contains(['\n', '\r', '`'])).then(|| format!("`{text}`"))
}

pub(crate) fn call_at(flows: &Flows, flow: FlowId) -> Option<&tenure_java::flow::Call> {
    match &flows[flow].op {
        Op::Call(call) => Some(call),
        Op::New(new) => new.constructor.as_ref(),
        _ => None,
    }
}

/// Whether code outside the workspace can call the method by its own declaration.
pub(crate) fn is_exposed(db: &dyn Db, method: &Method) -> bool {
    let is_hidden = |class: ClassId| {
        class.outline(db).modifiers.is_private()
            || matches!(class.outline(db).nesting, Nesting::Local | Nesting::Anonymous)
    };
    method.modifiers.is_exported() && !method.id.class.enclosing(db).any(is_hidden)
}
