//! Calls of library methods, whose owners follow from the library model.

use tenure_java::flow::{Call, FlowId};

use super::{Claim, Depth, Reason, Role, Site, Target, Walker};
use crate::model::{Gives, ReceiverUse, behaviour};
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Substitution, Type};
use crate::parametric::signature::Signature;

impl Walker<'_> {
    /// A library method takes objects of any owner. What it keeps is seen to afterwards.
    pub(super) fn choose_for_library(
        &mut self,
        call: &Call,
        signature: &Signature,
        holder: Option<Owner>,
        substitution: &mut Substitution,
    ) {
        let is_implicit = |owner| matches!(owner, Owner::Implicit(_));
        let mut result = Owner::Free;
        if signature.result.any(&is_implicit) {
            let does = behaviour(self.cx.db, &call.method);
            let returned = does.params.iter().zip(&call.args).find(|(param, _)| param.is_returned);
            let takes_objects = || call.args.iter().any(|&arg| self.owner_of_flow(arg) != Owner::Free);
            result = match (returned, does.result, holder.filter(|&holder| holder != Owner::Free)) {
                (Some((_, &arg)), ..) => self.owner_of_flow(arg),
                // The copy that `super.clone()` makes has the owners of the original.
                (_, _, Some(holder)) if call.is_exact && &*call.method.id.key.name == "clone" => holder,
                (_, Gives::Part | Gives::View | Gives::ReadOnlyView, Some(holder)) => holder,
                (_, Gives::Part, None) if !takes_objects() => Owner::World,
                _ => self.fresh(Role::Plain),
            };
        }
        for at in 0..signature.implicit {
            let implicit = Owner::Implicit(at);
            let in_result = signature.result.any(&|owner| owner == implicit);
            substitution.owners.push((implicit, if in_result { result } else { Owner::Free }));
        }
    }

    pub(super) fn keep_for_library(
        &mut self,
        flow: FlowId,
        call: &Call,
        holder: Option<Owner>,
        result: &Type,
        substitution: &Substitution,
    ) {
        let (id, signature) = (call.method.id, self.cx.signature(call.method.id));
        if matches!(self.owner_of(result), Owner::Var(_))
            && signature.result.owners.iter().any(|owner| matches!(owner, Owner::Implicit(_)))
        {
            let holds_unknown = |&operand: &FlowId| {
                self.type_of(operand).args.iter().any(|element| self.owner_of(element) == Owner::Unknown)
            };
            let original = call.receiver.iter().chain(&call.args).copied().find(holds_unknown);
            self.copied(flow, result, original.map_or(Owner::Unknown, |original| self.owner_of_flow(original)));
        }
        if call.args.iter().all(|&arg| self.type_of(arg).head == Head::Free) {
            return;
        }
        if let (&[from, _, to, ..], "arraycopy") = (&call.args[..], id.key.name.as_str()) {
            let site = Site { at: self.at(from), value: Some(from), target: Target::Element };
            let (given, expected) = (self.element_type(from), self.element_type(to));
            self.conform(&given, &expected, Depth::Argument { is_element: true, is_invariant: false }, site);
            if self.object(from, false) != self.object(to, false) && self.owner_of(&expected) == Owner::Unknown {
                self.keep_in(to, &expected, true, site);
            }
            return;
        }
        if let (&[array, .., value], "fill", "java.util.Arrays") =
            (&call.args[..], id.key.name.as_str(), id.class.binary_name())
        {
            return self.write_element(array, Site { at: self.at(value), value: Some(value), target: Target::Element });
        }
        let does = behaviour(self.cx.db, &call.method);
        let changes_receiver = id.is_constructor() || does.receiver == ReceiverUse::Modifies;
        let modified = does.params.iter().zip(&call.args).find(|(param, _)| param.is_modified).map(|(_, &arg)| arg);
        let keeper = holder.filter(|_| changes_receiver || result.owners.is_empty()).unwrap_or(self.owner_of(result));
        for (index, &arg) in call.args.iter().enumerate().filter(|(_, arg)| arg.0 > FlowId::NULL.0) {
            let Some((at, is_element)) = call.param_for(index) else { continue };
            let (Some(mut declared), Some(usage)) = (signature.params.get(at), does.params.get(at)) else { continue };
            if is_element && declared.head == Head::Array {
                declared = &declared.args[0];
            }
            let site = Site { at: self.at(arg), value: Some(arg), target: Target::Param(id, at) };
            let outer = self.owner_of_flow(arg);
            let is_raw =
                matches!(declared.head, Head::Variable(_)) && substitution.apply(declared).head == Head::Wildcard(None);
            if usage.is_kept && !matches!(declared.head, Head::Variable(_)) || is_raw && changes_receiver {
                if outer.is_undefined() || keeper.is_undefined() {
                    self.claims.push((self.scope, Claim::Contains { inner: keeper, outer, each: false, site }));
                } else {
                    self.nests(Fact { inner: keeper, outer, holds: true }, Reason::Kept(id), site.at, None);
                }
            }
            // What the type arguments carry into the container: the value itself, or its elements.
            let is_data = matches!(declared.head, Head::Array)
                || declared.class().is_some_and(|class| {
                    class.package() == "java.util"
                        && crate::model::is_data(self.cx.db, tenure_java::Ty::class(class, &[]))
                });
            let carried: Vec<(&Type, bool)> = match declared.head {
                Head::Variable(_) => vec![(declared, false)],
                _ if is_data && Some(arg) != modified => declared.args.iter().map(|element| (element, true)).collect(),
                _ => Vec::new(),
            };
            // In `Collections.addAll(list, value)`, `T` may know the owner that the list's elements leave unknown.
            let elements = modified.map_or(&[][..], |container| &self.type_of(container).args);
            let unknown = carried
                .into_iter()
                .flat_map(|(ty, each)| {
                    std::iter::once(substitution.apply(ty)).chain(elements.iter().cloned()).map(move |ty| (ty, each))
                })
                .map(|(ty, each)| (self.writable_or_bound(ty), each))
                .find(|(ty, _)| self.owner_of(ty) == Owner::Unknown);
            match (unknown, holder.filter(|_| changes_receiver), modified) {
                (Some((expected, each)), Some(holder), _) => self.keep_inside(holder, &expected, each, site),
                (Some((expected, each)), None, Some(container)) => self.keep_in(container, &expected, each, site),
                _ => {}
            }
        }
    }

    fn writable_or_bound(&self, mut ty: Type) -> Type {
        if matches!(ty.head, Head::Wildcard(Some(_))) { ty.args.remove(0) } else { ty }
    }
}
