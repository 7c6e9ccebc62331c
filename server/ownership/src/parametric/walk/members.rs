//! Fields and array elements, and how a member's type is seen through a receiver.

use tenure_java::flow::{Access, FlowId};
use tenure_java::{ClassId, Place, Ty};
use tenure_syntax::{Variance, name};

use super::{Check, Claim, Link, Purpose, Role, Site, Target, Test, Use, Walker};
use crate::parametric::elaborate::GapKind;
use crate::parametric::finding::{Anchor, BOUNDARY_CHECK, Cure, Finding, OWNED_ACCESS};
use crate::parametric::owner::{Head, Owner, Substitution, Type};

impl Walker<'_> {
    /// The paper's σ_z: what the owners of `class`, and its `this`, are for a receiver.
    pub fn receiver(&self, receiver: FlowId, class: ClassId) -> Substitution {
        let mut seen = self.seen_as(self.type_of(receiver), class);
        for owner in &mut seen.owners {
            *owner = match self.resolve(*owner) {
                Owner::Hidden => Owner::Lost,
                // The receiver is at hand at run time; the object that its type names may not be.
                Owner::Value(_) if !self.cx.policy.strict && !self.cx.policy.open => Owner::Unknown,
                _ => *owner,
            };
        }
        if seen.owners.iter().any(|&owner| self.resolve(owner) == Owner::Unknown) {
            seen = self.filled(seen, self.object(receiver, true));
        }
        let mut substitution = self.cx.substitution(&seen);
        let is_resolved = self.type_of(receiver).head != Head::Free;
        substitution
            .owners
            .push((Owner::This(class), if is_resolved { self.object(receiver, false) } else { Owner::Free }));
        substitution
    }

    pub(super) fn adapt(&mut self, declared: &Type, substitution: &Substitution) -> Type {
        substitution.apply_with(declared, &mut |owner| match owner {
            Owner::Hole(hole) => {
                let image = |formal| match substitution.owner(formal) {
                    actual if self.cx.policy.strict && self.is_foreign(formal, actual) => Owner::Lost,
                    // Nothing is owned by an object that is yet to be made.
                    Owner::Value(flow) if matches!(self.flows[flow].op, tenure_java::flow::Op::New(_)) => Owner::Lost,
                    actual => actual,
                };
                let images: Vec<_> = self.cx.candidates(hole).into_iter().map(|each| (each, image(each))).collect();
                if images.iter().all(|(formal, actual)| formal == actual) {
                    return owner;
                }
                let result = self.fresh(Role::Plain);
                self.links.push(Link { hole: owner, result, images });
                result
            }
            _ => substitution.owner(owner),
        })
    }

    /// Whether a `this` in a declaration means, at this use, an object whose code this is not.
    fn is_foreign(&self, formal: Owner, actual: Owner) -> bool {
        matches!(formal, Owner::This(_))
            && !matches!(self.resolve(actual), Owner::This(_) | Owner::Free | Owner::Var(_))
    }

    fn shows_foreign(&self, declared: &Type, substitution: &Substitution) -> bool {
        let written = declared.class().map_or(1, |class| self.cx.formals(class).names.len());
        let mut shown = declared.owners.iter().copied().take(written).chain([self.cx.owner_of(declared)]);
        shown.any(|formal| self.is_foreign(formal, substitution.owner(formal)))
            || declared.args.iter().any(|arg| self.shows_foreign(arg, substitution))
    }

    /// In `strict`, what an object owns is out of reach of all others, even on the stack.
    pub(super) fn refuses(
        &mut self,
        flow: FlowId,
        class: ClassId,
        place: Place,
        declared: &Type,
        substitution: &Substitution,
    ) -> bool {
        let may_show = self.cx.policy.strict && declared.any(&|owner| matches!(owner, Owner::This(_)));
        if !may_show || !self.shows_foreign(declared, substitution) {
            return false;
        }
        let (member, verb) = match place {
            Place::Field(name) => (name.to_string(), "holds"),
            _ => {
                let name = place.method().map_or("", |key| tenure_java::MethodId { class, key }.name());
                (format!("{name}()"), if matches!(place, Place::Result(_)) { "returns" } else { "takes" })
            }
        };
        let holder = class.simple_name();
        let message = format!("`{member}` {verb} what a `{holder}` owns, so only that object may use it");
        let finding = Finding::new(OWNED_ACCESS, self.at(flow), message)
            .related(
                Anchor::of_place(self.cx.db, class, place),
                format!("declared `{}`", self.spell_in(declared, class)),
            )
            .help(format!(
                "add a method to `{holder}` that does the work, or hand out an inner class such as an iterator"
            ));
        self.findings.push(finding);
        true
    }

    /// What reading a place of this type gives. The owner of a wildcard's capture lies outside that of its `holder`.
    pub(super) fn readable(&mut self, ty: Type, java: Ty, holder: Owner) -> Type {
        let mut ty = match ty.head {
            Head::Wildcard(Some(Variance::Extends)) if ty.args[0].head != Head::Free => ty.args[0].clone(),
            Head::Wildcard(_) => {
                let unknown = self.cx.unknown();
                let first = match self.resolve(holder) {
                    Owner::World | Owner::Free => Owner::World,
                    open @ (Owner::Var(_) | Owner::Hole(_)) => open,
                    _ => unknown,
                };
                self.elaborate(java, None, |gap| Ok(if matches!(gap.kind, GapKind::Bare(_)) { first } else { unknown }))
            }
            _ => ty,
        };
        let outlives = |owner| matches!(owner, Owner::Dependent(..)) && matches!(owner.root(), Owner::Value(_));
        ty.replace(&mut |owner| if outlives(self.resolve(owner)) { Owner::Unknown } else { owner });
        ty
    }

    /// What a place of this type takes.
    pub(super) fn writable(&self, mut ty: Type) -> Type {
        match ty.head {
            Head::Wildcard(Some(Variance::Super)) => ty.args.remove(0),
            Head::Wildcard(_) => Type::default(),
            _ => ty,
        }
    }

    pub(super) fn note_use(&mut self, flow: FlowId, substitution: Substitution) {
        if self.purpose == Purpose::Detail {
            self.uses.push(Use { flow, substitution });
        }
    }

    fn field(&mut self, flow: FlowId, access: &Access) -> Type {
        let id = access.field.id;
        let declared = &self.cx.field_type(id).ty;
        let Some(receiver) = access.receiver.filter(|_| !declared.owners.is_empty() || !declared.args.is_empty())
        else {
            return declared.clone();
        };
        let substitution = self.receiver(receiver, id.class);
        if self.refuses(flow, id.class, Place::Field(id.name), declared, &substitution) {
            return Type::default();
        }
        let adapted = self.adapt(declared, &substitution);
        self.note_use(flow, substitution);
        adapted
    }

    pub fn owner_of_flow(&self, flow: FlowId) -> Owner {
        self.owner_of(self.type_of(flow))
    }

    pub(super) fn read(&mut self, flow: FlowId, access: &Access) -> Type {
        let ty = self.field(flow, access);
        let holder = access.receiver.map_or(Owner::World, |receiver| self.owner_of_flow(receiver));
        let ty = self.readable(ty, self.flows[flow].ty, holder);
        if !access.field.modifiers.is_final() || !ty.owners.contains(&Owner::Unknown) {
            return ty;
        }
        match self.object(flow, true) {
            Owner::Value(_) => ty,
            path => self.filled(ty, path),
        }
    }

    /// C-UPD and then B-UPD.
    pub(super) fn write(&mut self, flow: FlowId, access: &Access, site: Site) {
        let ty = self.field(flow, access);
        let ty = self.writable(ty);
        self.convert(site, &ty);
        let declared = &self.cx.field_type(access.field.id).ty;
        match (access.receiver, declared.head) {
            (Some(receiver), Head::Variable(_)) => self.keep_in(receiver, &ty, false, site),
            _ if self.owner_of(&ty) == Owner::Unknown => self.boundary(access.receiver, site),
            _ => {}
        }
    }

    fn boundary(&mut self, holder: Option<FlowId>, site: Site) {
        let Some(value) = site.value.filter(|&value| self.owner_of_flow(value) != Owner::Free) else { return };
        let (what, declaration) = self.target(site.target);
        let message = format!("the owner of {what} is not known, so this store is checked at run time");
        let help = match site.target {
            Target::Field(field) => self.annotation_help(&format!("`{}`", field.name), self.type_of(value), holder),
            _ => "write the owners of the array's element type".to_owned(),
        };
        let finding = Finding::new(BOUNDARY_CHECK, site.at, message).related(declaration, "its owner is `?`");
        self.findings.push(finding.help(help).cure(Cure::FillOwners));
        // An array that a library made has no record of its owner, so its type must tell.
        let of_array = holder.filter(|_| site.target == Target::Element).map(|array| self.owner_of_flow(array));
        let test = of_array
            .filter(|owner| owner.is_computable() && !matches!(owner, Owner::Value(_)))
            .map_or(Test::Boundary { holder }, Test::Outside);
        self.checks.push(Check { at: site.at, value: Some(value), local: None, each: false, test });
    }

    /// A container is inside the owner of its type arguments. Where that is `?`, each store must show it.
    pub(super) fn keep_in(&mut self, container: FlowId, expected: &Type, each: bool, site: Site) {
        let inner = match self.owner_of_flow(container) {
            Owner::Unknown | Owner::Value(_) => self.cx.dependent(self.object(container, true), Head::Array, 0),
            owner => owner,
        };
        self.keep_inside(inner, expected, each, site);
    }

    pub(super) fn keep_inside(&mut self, inner: Owner, expected: &Type, each: bool, site: Site) {
        let Some(value) = site.value.filter(|_| self.owner_of(expected) == Owner::Unknown) else { return };
        let outer = if each { Owner::Unknown } else { self.cx.owner_of(self.type_of(value)) };
        self.claims.push((self.scope, Claim::Contains { inner, outer, each, site }));
    }

    pub(super) fn element_type(&self, array: FlowId) -> Type {
        let mut array = self.upper(self.type_of(array));
        if array.head == Head::Array { array.args.remove(0) } else { Type::default() }
    }

    pub(super) fn read_element(&mut self, flow: FlowId, array: FlowId) -> Type {
        self.readable(self.element_type(array), self.flows[flow].ty, self.owner_of_flow(array))
    }

    pub(super) fn write_element(&mut self, array: FlowId, site: Site) {
        let ty = self.writable(self.element_type(array));
        self.convert(site, &ty);
        if self.owner_of(&ty) == Owner::Unknown {
            self.boundary(Some(array), site);
        }
    }

    pub(super) fn next(&mut self, flow: FlowId, iterable: FlowId) -> Type {
        let seen = self.seen_as(self.type_of(iterable), ClassId::named(name!("java.lang.Iterable")));
        let element = seen.args.into_iter().next().unwrap_or(Type::new(Head::Wildcard(None), [], Vec::new()));
        if self.type_of(iterable).head == Head::Free {
            return Type::default();
        }
        self.readable(element, self.flows[flow].ty, self.owner_of_flow(iterable))
    }
}
