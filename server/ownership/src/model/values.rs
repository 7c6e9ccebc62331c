//! Which classes have no owner, and which are mutable data.

use tenure_java::{ClassId, Db, Place, Ty, TyKind, is_subclass};
use tenure_syntax::decl::{ClassKind, Modifiers};
use tenure_syntax::name;

use super::entries;

pub(super) fn is_marked_value(db: &dyn Db, class: ClassId) -> bool {
    class.ancestors(db).any(|ancestor| entries(db, ancestor).any(|entry| entry.is_value))
}

/// Whether `class` is a value if the classes in `assumed` are, which lets records refer to each other.
fn is_value_given(db: &dyn Db, class: ClassId, assumed: &mut Vec<ClassId>) -> bool {
    let outline = class.outline(db);
    if assumed.contains(&class)
        || is_marked_value(db, class)
        || is_subclass(db, class, ClassId::named(name!("java.lang.Enum")))
    {
        return true;
    }
    let is_closed = outline.kind == ClassKind::Record || outline.is_source && outline.modifiers.is_final();
    let has_owners = || class.marks_at(db, Place::Class).any(|mark| mark.name == name!("OwnerParams"));
    if !is_closed || outline.is_inner || outline.within.is_some() && outline.kind != ClassKind::Record || has_owners() {
        return false;
    }
    assumed.push(class);
    class.ancestors(db).filter(|ancestor| !ancestor.is_interface(db)).all(|holder| {
        let mut state = holder.members(db).fields.iter().filter(|field| !field.modifiers.is_static());
        holder.header(db).supertypes.first().is_none_or(|superclass| !superclass.is_unknown())
            && state.all(|field| field.modifiers.is_final() && holds_values(db, field.ty, assumed))
    })
}

fn holds_values(db: &dyn Db, ty: Ty, assumed: &mut Vec<ClassId>) -> bool {
    match ty.kind() {
        TyKind::Primitive(_) => true,
        TyKind::Class(class, _) if class.binary_name() == "java.lang.Class" => true,
        TyKind::Class(class, args) => {
            tenure_syntax::with_stack(|| is_value_given(db, class, assumed))
                && args.iter().all(|&arg| holds_values(db, arg, assumed))
        }
        _ => false,
    }
}

#[salsa::tracked(returns(copy))]
fn value_class(db: &dyn Db, class: ClassId, _: ()) -> bool {
    is_value_given(db, class, &mut Vec::new())
}

/// Whether instances have no owner. Their type arguments may still have.
pub fn is_value(db: &dyn Db, class: ClassId) -> bool {
    value_class(db, class, ())
}

/// Exceptions belong to the world.
pub fn is_exception(db: &dyn Db, class: ClassId) -> bool {
    is_subclass(db, class, ClassId::named(name!("java.lang.Throwable")))
}

/// Whether a value of this type is mutable data, such as an array, a collection, a date or a buffer.
pub fn is_data(db: &dyn Db, ty: Ty) -> bool {
    match ty.upper(db).kind() {
        TyKind::Array(_) => true,
        // An abstract class that extends a collection, as a security `Provider` does, stands for a service.
        TyKind::Class(class, _)
            if class.outline(db).modifiers.contains(Modifiers::ABSTRACT)
                && !class.is_interface(db)
                && entries(db, class).next().is_none() =>
        {
            false
        }
        TyKind::Class(class, _) => {
            !is_value(db, class) && class.ancestors(db).any(|ancestor| entries(db, ancestor).any(|entry| entry.is_data))
        }
        _ => false,
    }
}
