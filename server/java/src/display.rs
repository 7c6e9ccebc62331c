//! Types in the words of the source: simple names, no packages.

use std::fmt;

use tenure_syntax::Variance;

use crate::{Ty, TyKind};

fn list(f: &mut fmt::Formatter<'_>, types: &[Ty], separator: &str) -> fmt::Result {
    types.iter().enumerate().try_for_each(|(index, ty)| write!(f, "{}{ty}", if index == 0 { "" } else { separator }))
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            TyKind::Primitive(primitive) => f.write_str(primitive.keyword()),
            TyKind::Class(class, []) => f.write_str(class.simple_name()),
            TyKind::Class(class, args) => {
                write!(f, "{}<", class.simple_name())?;
                list(f, args, ", ")?;
                f.write_str(">")
            }
            TyKind::Array(element) => write!(f, "{element}[]"),
            TyKind::Var(var) => f.write_str(&var.name),
            TyKind::Wildcard(Some((Variance::Extends, bound))) => write!(f, "? extends {bound}"),
            TyKind::Wildcard(Some((Variance::Super, bound))) => write!(f, "? super {bound}"),
            TyKind::Captured { upper, .. } => write!(f, "{upper}"),
            TyKind::Intersection(parts) => list(f, parts, " & "),
            TyKind::Null => f.write_str("null"),
            TyKind::Wildcard(None) | TyKind::Unknown | TyKind::Infer(_) => f.write_str("?"),
        }
    }
}
