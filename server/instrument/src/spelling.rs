//! Java text for literals, types and places.

use tenure_java::{ClassId, Db, MethodId, Ty, TyKind};
use tenure_syntax::Variance;
use tenure_syntax::decl::Nesting;

/// The type of an owner, and of a record of owners.
pub const OWNERS: &str = "tenure.runtime.Owners";
/// The constructor's parameter that takes the new object's owners.
pub const OWN_OWNERS: &str = "tenure$own";

/// A string literal that means `text` whatever the encoding of the file.
pub fn literal(text: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", byte as char),
        Ok(byte @ b' '..=b'~') => (byte as char).to_string(),
        // A Unicode escape of a line break would end the literal.
        Ok(byte) => format!("\\{byte:03o}"),
        Err(_) => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", text.encode_utf16().map(escape).collect::<String>())
}

/// The literal by which the runtime knows a class.
pub fn class_key(class: ClassId) -> String {
    literal(class.binary_name())
}

/// The parameter that takes an owner of a method. Those of a local class's methods have other names.
pub fn owner_parameter(db: &dyn Db, method: MethodId, index: usize) -> String {
    format!("tenure$owner{}_{index}", method.class.enclosing(db).count())
}

pub fn class_name(db: &dyn Db, class: ClassId) -> Option<String> {
    let outline = class.outline(db);
    match (outline.nesting, outline.outer) {
        (Nesting::Anonymous, _) => None,
        (Nesting::Local, _) => Some(class.simple_name().to_owned()),
        (Nesting::Member, Some(outer)) => {
            Some(class_name(db, outer).map_or(String::new(), |outer| outer + ".") + class.simple_name())
        }
        _ => Some(class.binary_name().to_owned()),
    }
}

/// `None` for a type that Java has no way to write.
pub fn type_name(db: &dyn Db, ty: Ty) -> Option<String> {
    Some(match ty.kind() {
        TyKind::Primitive(_) | TyKind::Var(_) | TyKind::Wildcard(None) => ty.to_string(),
        TyKind::Class(class, []) => class_name(db, class)?,
        TyKind::Class(class, args) => {
            let (outline, (own, outer_args)) =
                (class.outline(db), args.split_at_checked(class.outline(db).own_params)?);
            let name = match outline.outer.filter(|_| !outer_args.is_empty() && outline.nesting == Nesting::Member) {
                Some(outer) => format!("{}.{}", type_name(db, Ty::class(outer, outer_args))?, class.simple_name()),
                None => class_name(db, class)?,
            };
            let own: Vec<_> = own.iter().map(|&arg| type_name(db, arg)).collect::<Option<_>>()?;
            if own.is_empty() { name } else { format!("{name}<{}>", own.join(", ")) }
        }
        TyKind::Array(element) => type_name(db, element)? + "[]",
        TyKind::Wildcard(Some((Variance::Extends, bound))) => format!("? extends {}", type_name(db, bound)?),
        TyKind::Wildcard(Some((Variance::Super, bound))) => format!("? super {}", type_name(db, bound)?),
        _ => return None,
    })
}
