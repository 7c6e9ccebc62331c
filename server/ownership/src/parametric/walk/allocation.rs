//! New objects and arrays, and the rules that make a type well formed (G-TYPE).

use tenure_java::flow::{FlowId, Marked, New, Op};
use tenure_java::{Place, Ty, TyKind};
use tenure_syntax::{Position, TypeKind};

use super::{Depth, Reason, Role, Site, Target, Walker};
use crate::parametric::class::Kind;
use crate::parametric::elaborate::GapKind;
use crate::parametric::finding::{Anchor, Cure, Finding, MISSING_OWNERS, Table};
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Substitution, Type};

impl Walker<'_> {
    /// Whether the type arguments of a `new` are left to the compiler.
    fn has_diamond(&self, flow: FlowId) -> bool {
        let Table::Body(body) = self.table else { return false };
        let written = body.syntax(self.cx.db).and_then(|syntax| self.flows.written_type(syntax, Marked::Flow(flow)));
        written.is_none_or(|written| matches!(written.kind, TypeKind::Named { diamond: true, .. }))
    }

    /// The type of an allocation. `gradual` infers nothing that is written bare.
    fn allocated(&mut self, flow: FlowId, is_written: bool) -> Type {
        let (policy, scope, java) = (self.cx.policy, self.scope, self.flows[flow].ty);
        let is_generic = java.as_class().is_some_and(|(_, args)| !args.is_empty());
        let infers_arguments = is_generic && self.has_diamond(flow);
        let infers = policy.strict || policy.open || !is_written;
        let own_args = java.as_class().map_or(1, |(class, _)| class.outline(self.cx.db).own_params);
        let mut is_missing = false;
        let mut ty =
            self.elaborate(java, Some(Marked::Flow(flow)), |gap| match (gap.kind, gap.position == Position::TOP) {
                (GapKind::Outer(_), true) => Err(Role::Plain),
                (GapKind::Parameter, true) if infers => Err(Role::Allocation),
                (_, true) if infers => Err(Role::Plain),
                (_, false) if infers || infers_arguments || gap.position.steps().next() >= Some(own_args) => {
                    Err(Role::TypeArgument)
                }
                (GapKind::Parameter, true) => {
                    is_missing = true;
                    Ok(Owner::Free)
                }
                (GapKind::Parameter, false) => Ok(Owner::Unknown),
                (GapKind::Outer(formal), false) => Ok(scope.outer_owner(formal)),
                (GapKind::Bare(Owner::Unknown), true) => Ok(Owner::World),
                (GapKind::Bare(owner), _) => Ok(owner),
            });
        let subject = java.as_class().map_or("array".to_owned(), |(class, _)| format!("`{}`", class.simple_name()));
        if is_missing || ty.owners.contains(&Owner::Unknown) {
            let message =
                format!("a new {subject} needs its owners{}", if is_missing { "" } else { ", and `?` is none" });
            let help = "an object gets its owners when it is created, so `gradual` asks for them here";
            self.findings.push(Finding::new(MISSING_OWNERS, self.at(flow), message).help(help).cure(Cure::FillOwners));
            ty.owners.fill(Owner::Free);
        }
        self.well_formed(&ty, self.at(flow), Some(flow));
        ty
    }

    pub(super) fn new_object(&mut self, flow: FlowId, new: &New) -> Type {
        let ty = self.allocated(flow, new.keyword.is_some());
        if let Some(anonymous) = new.anonymous {
            self.aliases.push((Owner::Param(anonymous, 0), self.cx.owner_of(&ty)));
            self.anonymous.push((anonymous, ty.clone()));
        }
        if let (Some(class), Some(outer)) = (ty.class(), new.outer) {
            self.share_with_outer(flow, &ty, class, outer);
        }
        self.types[flow.0 as usize] = ty.clone();
        new.constructor.iter().for_each(|constructor| drop(self.call(flow, constructor, Some(&ty))));
        ty
    }

    /// The owners that an inner class has in common with its enclosing instance must be that instance's.
    fn share_with_outer(&mut self, flow: FlowId, ty: &Type, class: tenure_java::ClassId, outer: FlowId) {
        let (db, outline) = (self.cx.db, class.outline(self.cx.db));
        let Some(around) = outline.outer.filter(|_| outline.is_inner) else { return };
        let is_subclass = |own| tenure_java::is_subclass(db, own, around);
        let lexical = || self.scope.instances().find(|&own| is_subclass(own)).map(|own| self.cx.this_type(own));
        // The enclosing instance of an anonymous subclass need not be that of its superclass.
        let substitution = match self.upper(self.type_of(outer)).class() {
            Some(own) if !is_subclass(own) => {
                lexical().map(|ty| self.cx.substitution(&self.seen_as(&ty, around))).unwrap_or_default()
            }
            _ => self.receiver(outer, around),
        };
        let site = Site { at: self.at(flow), value: Some(outer), target: Target::Outer(class) };
        for (&formal, &written) in self.cx.formals(class).owners.iter().zip(&ty.owners) {
            if !matches!(formal, Owner::Param(own, _) if own == class) {
                let slot = self.cx.formals(around).owners.iter().position(|&own| own == formal).unwrap_or(0);
                self.same(substitution.owner(formal), written, Head::Class(around), slot, Depth::Top, site);
            }
        }
        for (&variable, argument) in outline.params.iter().zip(&ty.args).skip(outline.own_params) {
            self.learn(argument, &substitution.apply(&self.cx.variable_type(variable)));
        }
    }

    pub(super) fn new_array(&mut self, flow: FlowId, elements: &[FlowId], is_written: bool) -> Type {
        let ty = self.allocated(flow, is_written);
        // An initialiser has the type of its variable, whatever its first element is.
        let declared = self.flows.flows[flow.0 as usize + 1..].iter().take(2).find_map(|next| match &next.op {
            Op::Assign { local, value, .. } if *value == flow => Some(self.local_type(*local)),
            Op::Write(access, value) if *value == flow && access.initializes => {
                Some(self.cx.field_type(access.field.id).ty.clone())
            }
            _ => None,
        });
        for (element, declared) in
            ty.args.iter().zip(declared.filter(|_| !is_written).iter().flat_map(|array| &array.args))
        {
            self.learn(element, declared);
        }
        let (Some(element), owner) = (ty.args.first(), self.cx.owner_of(&ty)) else { return ty };
        for &value in elements {
            let site = Site { at: self.at(value), value: Some(value), target: Target::Element };
            self.convert(site, element);
            self.keep_inside(owner, element, false, site);
        }
        ty
    }

    pub(super) fn clone_array(&mut self, flow: FlowId, array: FlowId) -> Type {
        let mut copy = self.upper(self.type_of(array));
        if copy.head == Head::Array {
            let original = std::mem::replace(&mut copy.owners[0], self.fresh(Role::Plain));
            self.copied(flow, &copy, original);
        }
        copy
    }

    /// A new container of what one owned by `original` holds. Of elements whose owners are `?`, all that is known
    /// is that they lie outside `original`.
    pub(super) fn copied(&mut self, flow: FlowId, copy: &Type, original: Owner) {
        self.well_formed(copy, self.at(flow), None);
        if copy.args.iter().any(|element| self.owner_of(element) == Owner::Unknown) {
            let inner = self.cx.owner_of(copy);
            let site = Site { at: self.at(flow), value: Some(flow), target: Target::Copy };
            if crate::model::is_data(self.cx.db, self.flows[flow].ty) {
                self.claims.push((self.scope, super::Claim::Contains { inner, outer: original, each: true, site }));
            } else if !original.is_undefined() {
                self.nests(
                    Fact { inner, outer: original, holds: true },
                    Reason::TypeArgument(copy.head),
                    site.at,
                    None,
                );
            }
        }
    }

    /// `event` is the allocation, at which a run can check what cannot be proved here.
    pub(super) fn well_formed(&mut self, ty: &Type, at: Anchor, event: Option<FlowId>) {
        let is_plain = |owner| matches!(owner, Owner::World | Owner::Free);
        let has_clauses = ty.class().is_some_and(|class| !class.marks(self.cx.db).is_empty());
        if !has_clauses && !ty.any(&|owner| !is_plain(owner)) {
            return;
        }
        let first = self.cx.owner_of(ty);
        let inside = |outer| Fact { inner: first, outer, holds: true };
        let (db, formals) = (self.cx.db, ty.class().map(|class| self.cx.formals(class)));
        for &other in ty.owners.iter().take(formals.map_or(0, |formals| formals.names.len())).skip(1) {
            self.nests(inside(other), Reason::FirstOwner(ty.head), at, event);
        }
        for arg in ty.args.iter().take(ty.class().map_or(1, |class| class.outline(db).own_params)) {
            let outer = self.cx.owner_of(arg);
            // A generic class without owner parameters pins the variable instead; see below.
            let is_tolerated = matches!(outer, Owner::OfVariable(_))
                && (matches!(first, Owner::OfVariable(_))
                    || formals.is_some_and(|formals| formals.kind == Kind::Manifest));
            if !is_tolerated && !matches!(ty.head, Head::Wildcard(_)) {
                self.nests(inside(outer), Reason::TypeArgument(ty.head), at, None);
            }
            self.well_formed(arg, at, None);
        }
        let Some(class) = ty.class().filter(|class| class.outline(db).is_source || has_clauses) else { return };
        let substitution = self.cx.substitution(ty);
        for &(variable, field) in self.cx.pinned_variables(class).iter().filter(|_| !ty.args.is_empty()) {
            let outer = substitution.owner(Owner::OfVariable(variable));
            if !matches!(outer, Owner::OfVariable(_)) {
                self.nests(
                    Fact { inner: Owner::World, outer, holds: true },
                    Reason::Pinned(class, variable, field),
                    at,
                    None,
                );
            }
        }
        for &fact in self.cx.class_environment(class).stated.iter() {
            let fact = Fact { inner: substitution.owner(fact.inner), outer: substitution.owner(fact.outer), ..fact };
            if fact.inner != Owner::This(class) && fact.outer != Owner::This(class) {
                self.nests(fact, Reason::Where(class, Place::Class), at, event);
            }
        }
        self.within_bounds(&class.outline(db).params[..class.outline(db).own_params], &substitution, at);
    }

    /// Holds type arguments to the owners that the bounds of their variables write.
    pub(super) fn within_bounds(&mut self, variables: &[Ty], substitution: &Substitution, at: Anchor) {
        for &variable in variables {
            let TyKind::Var(var) = variable.kind() else { continue };
            let is_pinned = self.cx.policy.pins_variables && self.cx.variable_type(variable).owners[0] == Owner::World;
            if is_pinned || var.class.marks_at(self.cx.db, Place::Bound(var.method, var.index)).next().is_some() {
                let actual = substitution.apply(&self.cx.variable_type(variable));
                let bound = substitution.apply(&self.cx.bound(variable).ty);
                let is_own = |owner| {
                    matches!(owner, Owner::Lost) || owner == Owner::This(var.class) && self.scope.class != var.class
                };
                let bound = bound.replaced(|owner| if is_own(owner) { Owner::Free } else { owner });
                self.conform(&actual, &bound, Depth::Top, Site { at, value: None, target: Target::Bound(variable) });
            }
        }
    }
}
