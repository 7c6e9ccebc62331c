//! Class file signatures in the same terms as source declarations.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_classfile::{ClassSig, TypeParamSig, TypeSig};
use tenure_syntax::decl::{ClassKind, MethodKey, Modifiers, Nesting, Origin};
use tenure_syntax::{Name, Primitive, Variance};

use crate::scope::intersection;
use crate::ty::Types;
use crate::{ClassId, Db, Field, FieldId, Header, Members, Method, MethodId, Outline, Ty, TyKind};

const INTERFACE: u16 = 0x200;
const ENUM: u16 = 0x4000;

fn id(binary_name: &str) -> ClassId {
    ClassId::named(Name::new(binary_name))
}

fn type_vars(class: ClassId, method: Option<MethodKey>, params: &[TypeParamSig]) -> Vec<Ty> {
    class.type_vars(method, params.iter().map(|param| Name::new(&param.name)))
}

pub(crate) fn outline(db: &dyn Db, class: ClassId, signature: &ClassSig) -> Outline {
    let kind = match signature.flags {
        flags if flags & INTERFACE != 0 => ClassKind::Interface,
        flags if flags & ENUM != 0 => ClassKind::Enum,
        _ if signature.is_record => ClassKind::Record,
        _ => ClassKind::Class,
    };
    let modifiers = Modifiers::from_bits_truncate(signature.flags.into());
    let outer = signature.outer.as_deref().filter(|outer| outer.len() < class.binary_name().len()).map(id);
    let is_inner = outer.is_some() && !modifiers.is_static();
    let mut params = type_vars(class, None, &signature.type_params);
    if let Some(outer) = outer.filter(|_| is_inner) {
        params.extend(&outer.outline(db).params);
    }
    Outline {
        exists: true,
        kind,
        nesting: if outer.is_some() { Nesting::Member } else { Nesting::TopLevel },
        modifiers,
        outer,
        is_inner,
        params,
        own_params: signature.type_params.len(),
        member_classes: signature.member_classes.iter().map(|(name, binary)| (Name::new(name), id(binary))).collect(),
        ..Outline::default()
    }
}

/// `vars` are the type variables in scope, innermost first.
fn resolve(vars: &[Ty], signature: &TypeSig) -> Ty {
    match signature {
        TypeSig::Primitive(letter) => {
            "BSCIJFDZV".find(*letter).map_or_else(Ty::unknown, |at| Ty::primitive(Primitive::ALL[at]))
        }
        TypeSig::Class { name, args, outer } => {
            let mut args: Types = args.iter().map(|arg| resolve(vars, arg)).collect();
            args.extend_from_slice(
                outer.as_ref().and_then(|outer| resolve(vars, outer).as_class()).map_or(&[], |(_, args)| args),
            );
            Ty::class(id(name), &args)
        }
        TypeSig::Array(element) => resolve(vars, element).array(),
        TypeSig::Variable(name) => {
            let is_named = |ty: &Ty| matches!(ty.kind(), TyKind::Var(var) if *var.name == **name);
            vars.iter().copied().find(is_named).unwrap_or_else(Ty::unknown)
        }
        TypeSig::Wildcard => Ty::new(TyKind::Wildcard(None)),
        TypeSig::Extends(bound) => Ty::wildcard(Variance::Extends, resolve(vars, bound)),
        TypeSig::Super(bound) => Ty::wildcard(Variance::Super, resolve(vars, bound)),
    }
}

fn bounds(vars: &[Ty], params: &[TypeParamSig]) -> Vec<Ty> {
    params
        .iter()
        .map(|param| intersection(&param.bounds.iter().map(|bound| resolve(vars, bound)).collect::<Types>()))
        .collect()
}

pub(crate) fn header(db: &dyn Db, class: ClassId, signature: &ClassSig) -> Header {
    let vars = &class.outline(db).params;
    let supertypes = signature.superclass.iter().chain(&signature.interfaces).map(|ty| resolve(vars, ty)).collect();
    Header { bounds: bounds(vars, &signature.type_params), supertypes }
}

/// The key of each method of `signature`, in order.
pub(crate) fn method_keys(signature: &ClassSig) -> impl Iterator<Item = MethodKey> {
    let mut overloads = FxHashMap::<Name, u16>::default();
    signature.methods.iter().map(move |method| {
        let name = Name::new(&method.name);
        let count = overloads.entry(name).or_default();
        *count += 1;
        MethodKey { name, overload: *count - 1 }
    })
}

pub(crate) fn members(db: &dyn Db, class: ClassId, signature: &ClassSig) -> Members {
    let class_vars = &class.outline(db).params;
    let fields = signature.fields.iter().map(|field| Field {
        id: FieldId { class, name: Name::new(&field.name) },
        modifiers: Modifiers::from_bits_truncate(field.flags.into()) - Modifiers::VARARGS,
        ty: resolve(class_vars, &field.ty),
    });
    let methods = signature.methods.iter().zip(method_keys(signature)).map(|(method, key)| {
        let type_params = type_vars(class, Some(key), &method.type_params);
        let vars = [&type_params[..], class_vars].concat();
        Method {
            id: MethodId { class, key },
            modifiers: Modifiers::from_bits_truncate(method.flags.into()),
            origin: Origin::Written,
            type_params: type_params.into(),
            bounds: bounds(&vars, &method.type_params).into(),
            params: method.params.iter().map(|param| resolve(&vars, param)).collect(),
            result: resolve(&vars, &method.result),
        }
    });
    Members::new(fields.map(Arc::new).collect(), methods.map(Arc::new).collect())
}
