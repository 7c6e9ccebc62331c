//! The form of transforms and triggers, and the completeness of an upgrade. What they may touch is in `effects`.

use tenure_java::flow::Op;
use tenure_java::{
    ClassId, Db, File, MethodId, Place, Ty, bodies_in, classes_in, field_named, is_subclass, methods_named,
};
use tenure_syntax::Name;

use super::finding::{Anchor, Finding, INCOMPLETE_UPGRADE, Table, UNSAFE_UPGRADE};
use super::source_files;

/// The paper's class-upgrade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Transform {
    upgrade: Name,
    method: MethodId,
    new: ClassId,
}

/// The methods of a class that have this annotation, with the name of their upgrade.
fn marked<'db>(db: &'db dyn Db, class: ClassId, annotation: &'db str) -> impl Iterator<Item = (MethodId, Name)> {
    class.marks(db).iter().filter(move |(_, mark)| &*mark.name == annotation).filter_map(move |(place, mark)| {
        Some((MethodId { class, key: place.method()? }, mark.arg("value").map(|arg| arg.value).unwrap_or_default()))
    })
}

fn new_class(db: &dyn Db, method: MethodId) -> Option<ClassId> {
    let method = method.get(db).filter(|method| !method.is_static() && !method.id.is_constructor())?;
    if let [param] = &method.params[..] { Some(param.as_class()?.0) } else { None }
}

#[salsa::tracked(returns(deref))]
fn transforms(db: &dyn Db) -> Vec<Transform> {
    let marked =
        source_files(db).flat_map(|file| classes_in(db, file)).flat_map(|&class| marked(db, class, "Transform"));
    marked.filter_map(|(method, upgrade)| Some(Transform { upgrade, method, new: new_class(db, method)? })).collect()
}

fn is_transformed(db: &dyn Db, class: ClassId, upgrade: Name) -> bool {
    marked(db, class, "Transform").any(|(_, own)| own == upgrade)
}

/// Whether a type of the old interface is `new` once the upgrade is done.
fn becomes(db: &dyn Db, upgrade: Name, old: Ty, new: Ty) -> bool {
    let (old, new) = (old.erased(db), new.erased(db));
    let classes = old.as_class().zip(new.as_class()).map(|((old, _), (new, _))| (old, new));
    old == new
        || old.has_unknown()
        || new.has_unknown()
        || transforms(db).iter().any(|each| each.upgrade == upgrade && Some((each.method.class, each.new)) == classes)
}

/// The member that `op` uses, if the new class of `transform` drops it.
fn dropped(
    db: &dyn Db,
    transform: &Transform,
    op: &Op,
    receiver: impl Fn(tenure_java::flow::FlowId) -> Ty,
) -> Option<String> {
    let (old, becomes) = (transform.method.class, |old, new| becomes(db, transform.upgrade, old, new));
    let is_on_old = |holder: ClassId, flow: Option<_>| {
        holder == old
            || holder != ClassId::object()
                && flow.and_then(|flow| receiver(flow).upper(db).as_class()).is_some_and(|(class, _)| class == old)
    };
    match op {
        Op::Read(access) | Op::Write(access, _) if is_on_old(access.field.id.class, access.receiver) => {
            let kept = field_named(db, transform.new, access.field.id.name)
                .filter(|kept| !kept.modifiers.is_private() || access.field.modifiers.is_private());
            (!kept.is_some_and(|kept| becomes(access.field.ty, kept.ty))).then(|| access.field.id.name.to_string())
        }
        Op::Call(call)
            if is_on_old(call.method.id.class, call.receiver)
                && !call.method.id.is_constructor()
                && call.method.id != transform.method =>
        {
            let used = &call.method;
            let mut kept = methods_named(db, transform.new, used.id.key.name)
                .iter()
                .filter(|kept| !kept.modifiers.is_private() || used.modifiers.is_private());
            let is_kept = kept.any(|kept| {
                kept.params.len() == used.params.len()
                    && used.params.iter().zip(&kept.params).all(|(&old, &new)| becomes(old, new))
                    && becomes(used.result, kept.result)
            });
            (!is_kept).then(|| format!("{}()", used.id.name()))
        }
        _ => None,
    }
}

fn incomplete(db: &dyn Db, class: ClassId, transform: &Transform, why: String) -> Option<Finding> {
    let message = format!("the upgrade `{}` has no transform for `{}`, {why}", transform.upgrade, class.simple_name());
    let declared = Anchor::of_place(db, transform.method.class, Place::Method(transform.method.key));
    let finding = Finding::new(INCOMPLETE_UPGRADE, Anchor::of_place(db, class, Place::Class)?, message);
    Some(
        finding
            .related(declared, "upgraded here")
            .help(format!("give the class a `@Transform(\"{}\")` method", transform.upgrade)),
    )
}

pub fn findings(db: &dyn Db, file: File) -> Vec<Finding> {
    let (all, mut found) = (transforms(db), Vec::new());
    for &class in classes_in(db, file) {
        let own: Vec<_> = marked(db, class, "Transform").collect();
        for (index, &(method, upgrade)) in own.iter().enumerate() {
            let is_unresolved =
                method.get(db).is_some_and(|method| method.params.iter().any(|param| param.is_unknown()));
            let message = match () {
                _ if new_class(db, method).is_none() && !is_unresolved => {
                    "a transform is an instance method whose one parameter is the new object".to_owned()
                }
                _ if own[..index].iter().any(|&(_, earlier)| earlier == upgrade) => {
                    format!("`{}` has two transforms in the upgrade `{upgrade}`", class.simple_name())
                }
                _ => continue,
            };
            found.extend(
                Anchor::of_place(db, class, Place::Method(method.key))
                    .map(|at| Finding::new(UNSAFE_UPGRADE, at, message)),
            );
        }
        for (method, _) in
            marked(db, class, "Trigger").filter(|(method, _)| method.get(db).is_some_and(|method| method.is_static()))
        {
            let at = Anchor::of_place(db, class, Place::Method(method.key));
            found.extend(at.map(|at| {
                Finding::new(UNSAFE_UPGRADE, at, "a trigger is an instance method of the class that it is attached to")
            }));
        }
        for transform in all
            .iter()
            .filter(|each| is_subclass(db, class, each.method.class) && !is_transformed(db, class, each.upgrade))
        {
            if !all.iter().any(|each| each.new == class && each.upgrade == transform.upgrade) {
                found.extend(incomplete(
                    db,
                    class,
                    transform,
                    format!("a subclass of the upgraded `{}`", transform.method.class.simple_name()),
                ));
            }
        }
    }
    for &body in bodies_in(db, file).iter().filter(|_| !all.is_empty()) {
        let (flows, class) = (body.flows(db), body.class(db));
        for transform in all.iter().filter(|each| !is_transformed(db, class, each.upgrade)) {
            // A trigger runs before the transforms, and so sees the old classes.
            let is_trigger = marked(db, class, "Trigger").any(|(method, upgrade)| {
                body.member == tenure_syntax::decl::Member::Method(method.key) && upgrade == transform.upgrade
            });
            let mut uses = flows
                .flows
                .iter()
                .filter_map(|flow| Some((flow.span, dropped(db, transform, &flow.op, |receiver| flows[receiver].ty)?)));
            if let Some((span, member)) = uses.next().filter(|_| !is_trigger) {
                let why = format!(
                    "which uses `{}.{member}` although `{}` drops it",
                    transform.method.class.simple_name(),
                    transform.new.simple_name()
                );
                found.extend(
                    incomplete(db, class, transform, why)
                        .map(|finding| finding.related(Some(Table::Body(body).at(span)), "used here")),
                );
            }
        }
    }
    found
}
