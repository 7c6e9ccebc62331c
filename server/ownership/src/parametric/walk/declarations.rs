//! The header, fields and signatures of a class, and what it overrides.

use tenure_java::{ClassId, Method, Override, Place, overrides};
use tenure_syntax::decl::{Nesting, Origin};

use super::{Depth, Proof, Site, Target, Walker};
use crate::parametric::class::Kind;
use crate::parametric::finding::{Anchor, Cure, Finding, OVERRIDE_MISMATCH, OWNER_LIST, OWNER_NESTING, Table, count};
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Substitution, Type};
use crate::parametric::scope::Scope;

impl Walker<'_> {
    pub(super) fn declarations(&mut self, class: ClassId) {
        let (cx, db, table) = (self.cx, self.cx.db, Table::Class(class));
        let Some(decl) = class.source(db).map(|source| &*source.decl) else { return };
        let of_type = |place: Place| place.written(decl).map(|written| table.at(written.span));
        self.scope = Scope::of_class(cx, class);
        self.findings.extend_from_slice(&cx.class_environment(class).findings);
        if decl.nesting != Nesting::Anonymous {
            self.findings.extend_from_slice(&cx.supertypes(class).findings);
            for (ty, index) in cx.supertypes(class).types.iter().zip(0..) {
                self.supertype(class, ty, of_type(Place::Supertype(index)).unwrap_or(table.at(decl.name_span)));
            }
        }
        let members = class.members(db);
        let variables = members.methods.iter().flat_map(|method| &method.type_params);
        for &variable in
            variables.chain(&class.outline(db).params[..decl.type_params.len()]).filter(|_| !class.marks(db).is_empty())
        {
            self.findings.extend_from_slice(&cx.bound(variable).findings);
        }
        for field in &decl.fields {
            let declared = cx.field_type(tenure_java::FieldId { class, name: field.name });
            self.scope = Scope { is_static: field.modifiers.is_static(), ..Scope::of_class(cx, class) };
            self.findings.extend_from_slice(&declared.findings);
            if matches!(cx.owner_of(&declared.ty), Owner::Field(_, own) if own.class == class && own.name == field.name)
            {
                self.findings.push(Finding::new(
                    OWNER_LIST,
                    table.at(field.ty.span),
                    format!("`{}` cannot own itself", field.name),
                ));
            }
            self.well_formed(&declared.ty, table.at(field.ty.span), None);
        }
        for (method, written) in
            members.methods.iter().zip(&decl.methods).filter(|(method, _)| method.origin == Origin::Written)
        {
            let signature = cx.signature(method.id);
            self.scope = Scope { method: Some(method.id), is_static: method.is_static(), ..Scope::of_class(cx, class) };
            self.findings.extend_from_slice(&signature.findings);
            if !class.marks(db).is_empty() {
                self.findings.extend_from_slice(&cx.method_environment(method.id).findings);
            }
            let types = written
                .params
                .iter()
                .map(|param| &param.ty)
                .zip(&signature.params)
                .chain(written.result.iter().zip([&signature.result]));
            for (written, ty) in types {
                // What a static method leaves out, its callers choose.
                let is_chosen = |owner| {
                    matches!(owner, Owner::Implicit(_) | Owner::Lost)
                        || method.is_static() && matches!(owner, Owner::OfVariable(_))
                };
                let own = ty.clone().replaced(|owner| if is_chosen(owner) { Owner::World } else { owner });
                self.well_formed(&own, table.at(written.span), None);
            }
        }
        overrides(db, class).iter().for_each(|pair| self.overriding(class, pair));
    }

    /// T6: the first owners of a class and its supertypes match.
    fn supertype(&mut self, class: ClassId, ty: &Type, at: Anchor) {
        let (cx, Head::Class(supertype)) = (self.cx, ty.head) else { return };
        let (own, other) = (cx.first_owner(class), cx.owner_of(ty));
        let (name, super_name) = (class.simple_name(), supertype.simple_name());
        if ty.owners.iter().take(cx.formals(supertype).names.len()).any(|&owner| owner == Owner::Unknown) {
            return self.findings.push(Finding::new(OWNER_LIST, at, "the owners of a supertype cannot be `?`"));
        }
        if own != other && other != Owner::Free && !self.are_equal(own, other, &self.scope.facts()) {
            let message = format!(
                "a `{name}` is owned by {}, but as a `{super_name}` it would be owned by {}",
                self.phrase(own),
                self.phrase(other)
            );
            let finding = Finding::new(OWNER_NESTING, at, message);
            return self.findings.push(match cx.formals(supertype).kind {
                Kind::Manifest if crate::model::is_exception(cx.db, supertype) => {
                    finding.help("exceptions belong to the world")
                }
                Kind::Manifest => finding
                    .help(format!("`{super_name}` needs owner parameters too"))
                    .cure(Cure::AddOwnerParams(supertype)),
                _ => finding.help("a class and its supertypes have the same first owner"),
            });
        }
        let is_tolerated = |owner| cx.formals(class).kind == Kind::Manifest && matches!(owner, Owner::OfVariable(_));
        self.well_formed(
            &ty.clone().replaced(|owner| if is_tolerated(owner) { Owner::World } else { owner }),
            at,
            None,
        );
        for inherited in
            cx.ancestors(supertype).iter().filter(|ancestor| ancestor.owners.len() > 1).filter_map(Type::class)
        {
            let (here, first) = (self.seen_as(ty, inherited), self.seen_as(&cx.this_type(class), inherited));
            if here.owners != first.owners
                && !here.owners.contains(&Owner::Free)
                && !first.owners.contains(&Owner::Free)
            {
                let message = format!("`{name}` inherits both `{}` and `{}`", self.spell(&first), self.spell(&here));
                self.findings.push(Finding::new(OWNER_NESTING, at, message));
            }
        }
    }

    /// What the owners of `method`'s signature are in `class`, under the names that `namesake` gives its own.
    pub fn inherited(&self, class: ClassId, method: &Method, namesake: &Method) -> Substitution {
        let (cx, id) = (self.cx, method.id);
        let mut substitution = cx.substitution(&self.seen_as(&cx.this_type(class), id.class));
        substitution
            .owners
            .retain(|&(formal, actual)| !matches!(formal, Owner::OfVariable(_)) || actual != Owner::Unknown);
        substitution
            .owners
            .extend(id.class.outline(cx.db).params.iter().map(|&variable| (Owner::OfVariable(variable), Owner::Free)));
        substitution.owners.push((Owner::This(id.class), Owner::This(class)));
        let signature = cx.signature(id);
        substitution.owners.extend((0..signature.implicit).map(|at| (Owner::Implicit(at), Owner::Free)));
        substitution.owners.extend(
            (0..signature.owner_params.len() as u8)
                .map(|at| (Owner::MethodParam(id, at), Owner::MethodParam(namesake.id, at))),
        );
        substitution
            .owners
            .extend((0..method.params.len() as u8).map(|at| (Owner::Arg(id, at), Owner::Arg(namesake.id, at))));
        for (at, &variable) in method.type_params.iter().enumerate() {
            let actual = namesake.type_params.get(at).map_or(Type::default(), |&own| cx.variable_type(own));
            cx.bind_variable(&mut substitution, variable, actual);
        }
        substitution
    }

    fn overriding(&mut self, class: ClassId, Override { method, overridden }: &Override) {
        let (cx, db) = (self.cx, self.cx.db);
        let (own, other) = (cx.signature(method.id), cx.signature(overridden.id));
        let is_own = method.id.class == class && method.origin == Origin::Written;
        let anchor = |place| Anchor::of_place(db, class, if is_own { place } else { Place::Class });
        let Some(at) = anchor(Place::Method(method.id.key)) else { return };
        let target = Target::Override(overridden.id, Place::Method(overridden.id.key));
        self.scope = Scope { method: is_own.then_some(method.id), ..Scope::of_class(cx, class) };
        if own.owner_params.len() != other.owner_params.len() {
            let (name, declaration) = self.target(target);
            let (has, needs) = (count(own.owner_params.len(), "owner parameter"), other.owner_params.len());
            let message = format!("`{}()` has {has}, but {name}, which it overrides, has {needs}", method.id.name());
            return self
                .findings
                .push(Finding::new(OVERRIDE_MISMATCH, at, message).related(declaration, "overridden here"));
        }
        let has_owners = |ty: &Type| !ty.owners.is_empty() || !ty.args.is_empty();
        if !own.params.iter().chain([&own.result]).any(has_owners) && class.marks(db).is_empty() {
            return;
        }
        let (mine, theirs) = (self.inherited(class, method, method), self.inherited(class, overridden, method));
        for ((taken, given), index) in own.params.iter().zip(&other.params).zip(0..) {
            if !own.borrowed.contains(&usize::from(index)) {
                let (given, taken) = (self.adapt(given, &theirs), self.adapt(taken, &mine));
                let target = Target::Override(overridden.id, Place::Param(overridden.id.key, index));
                let site = Site { at: anchor(Place::Param(method.id.key, index)).unwrap_or(at), value: None, target };
                self.conform(&given, &taken, Depth::Top, site);
            }
        }
        let (given, mut promised) = (self.adapt(&own.result, &mine), self.adapt(&other.result, &theirs));
        // Through the library's type, any caller could get hold of the result.
        if cx.policy.strict && other.is_modelled && cx.owner_of(&given) == Owner::This(class) {
            promised
                .owners
                .iter_mut()
                .filter(|owner| **owner == Owner::Free)
                .for_each(|owner| *owner = cx.first_owner(class));
        }
        let site = Site { at, value: None, target: Target::Override(overridden.id, Place::Result(overridden.id.key)) };
        self.conform(&given, &promised, Depth::Top, site);
        if method.id.class.marks(db).is_empty() {
            return;
        }
        let renamed =
            |by: &Substitution, fact: &Fact| Fact { inner: by.owner(fact.inner), outer: by.owner(fact.outer), ..*fact };
        let mut facts = Scope::of_class(cx, class).facts();
        let given = cx.method_environment(overridden.id);
        facts.extend(given.implied.iter().chain(&given.stated).map(|fact| renamed(&theirs, fact)));
        let mut demanded = cx.method_environment(method.id).stated.iter().map(|fact| renamed(&mine, fact));
        if let Some(fact) = demanded.find(|&fact| self.prove(fact, &facts) != Proof::Proved) {
            let (name, declaration) = self.target(target);
            let clause =
                format!("{} {}<= {}", self.name(fact.inner), if fact.holds { "" } else { "!" }, self.name(fact.outer));
            let message =
                format!("`{}()` demands `{clause}`, which callers of {name} need not prove", method.id.name());
            self.findings.push(Finding::new(OVERRIDE_MISMATCH, at, message).related(declaration, "overridden here"));
        }
    }
}
