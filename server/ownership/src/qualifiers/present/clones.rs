//! `shallow-clone`: `Object.clone` copies references, so the copy shares what its original owns.

use tenure_java::flow::{FlowId, Flows, Op};
use tenure_java::{BodyId, ClassId, Db, FieldId, File, MethodId, Place, classes_in, methods_named};
use tenure_syntax::decl::Member;
use tenure_syntax::{Position, name};

use crate::{Diagnostic, Note, Remedy};

fn owned_fields(db: &dyn Db, class: ClassId) -> Vec<FieldId> {
    let owns = |(place, mark): &(Place, tenure_java::Mark)| match place {
        Place::Field(name)
            if mark.position == Position::TOP
                && ["Dominator", "DominatorI", "Modifier"].contains(&mark.name.as_str()) =>
        {
            Some(FieldId { class, name: *name })
        }
        _ => None,
    };
    class.marks(db).iter().filter_map(owns).collect()
}

/// Whether the body, or the `constructFrom` that it calls, gives the copy's field another value.
fn replaces(db: &dyn Db, flows: &Flows, field: FieldId, is_clone: bool) -> bool {
    let is_this = |receiver: Option<FlowId>| receiver.is_some_and(|receiver| matches!(flows[receiver].op, Op::This(_)));
    flows.flows.iter().any(|flow| match &flow.op {
        Op::Write(access, _) => access.field.id == field && is_this(access.receiver) != is_clone,
        Op::Call(call) if is_clone && !is_this(call.receiver) => {
            let callee = BodyId::containing(db, call.method.id.class, Member::Method(call.method.id.key));
            callee.is_some_and(|body| replaces(db, body.flows(db), field, false))
        }
        _ => false,
    })
}

#[salsa::tracked(returns(deref))]
fn sharing(db: &dyn Db, file: File) -> Vec<(MethodId, BodyId, FlowId, Vec<FieldId>)> {
    let of_class = |&class: &ClassId| {
        let clone = methods_named(db, class, name!("clone"))
            .iter()
            .find(|method| method.id.class == class && method.params.is_empty())?
            .id;
        let body = BodyId::containing(db, class, Member::Method(clone.key))?;
        let flows = body.flows(db);
        let (flow, copier) = flows.iter().find_map(|(id, flow)| match &flow.op {
            Op::Call(call)
                if call.is_exact && call.method.id.key.name == name!("clone") && flows[flow.frame].class == class =>
            {
                Some((id, call.method.id.class))
            }
            _ => None,
        })?;
        // A superclass with a `clone` of its own answers for its own fields.
        let holders = class.ancestors(db).take_while(|&holder| holder != copier);
        let shared: Vec<_> = holders
            .flat_map(|holder| owned_fields(db, holder))
            .filter(|&field| !replaces(db, flows, field, true))
            .collect();
        (!shared.is_empty()).then_some((clone, body, flow, shared))
    };
    classes_in(db, file).iter().filter_map(of_class).collect()
}

pub(crate) fn shallow_clones(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let warning = |(clone, body, flow, fields): &(MethodId, BodyId, FlowId, Vec<FieldId>)| {
        let names: Vec<_> = fields.iter().map(|field| format!("`{}`", field.name)).collect();
        let message =
            format!("the copy shares {} with this `{}`, which owns it", names.join(", "), clone.class.simple_name());
        let owned = |field: &FieldId| {
            Some(Note { at: field.class.name_span(db, Place::Field(field.name))?, message: "owned here".to_owned() })
        };
        Diagnostic {
            route: fields.iter().filter_map(owned).collect(),
            remedies: vec![Remedy::ConstructFrom { clone: *clone, fields: fields.clone() }],
            ..Diagnostic::warning("shallow-clone", body.span(db, body.flows(db)[*flow].span), message)
                .labelled("this copies the references, not the objects")
                .with_help("let the copy build its own state, in a `constructFrom` method")
        }
    };
    sharing(db, file).iter().map(warning).collect()
}
