//! Local variables and parameters, and which expressions name one object for good.

use tenure_java::Place;
use tenure_java::flow::{FlowId, FrameId, LocalId, Marked, Op};
use tenure_syntax::Position;

use super::{Depth, Purpose, Role, Site, Target, Walker};
use crate::parametric::class::Kind;
use crate::parametric::elaborate::GapKind;
use crate::parametric::finding::{Finding, OWNER_LIST};
use crate::parametric::owner::{Head, Owner, Type};
use crate::parametric::scope::local_owner;

impl Walker<'_> {
    pub(super) fn enter_method(&mut self, id: FrameId) {
        let frame = &self.flows[id];
        let Some(method) = &frame.method else { return };
        let signature = self.cx.signature(method.id);
        // To itself, a static method is one of the world. Its callers learn from its summary what else it takes.
        let is_summarised = self.purpose == Purpose::Summary && id == FrameId(0);
        let chosen = |walker: &mut Self| if is_summarised { walker.fresh(Role::Plain) } else { Owner::World };
        let implicit: Vec<Owner> = (0..signature.implicit).map(|_| chosen(self)).collect();
        for &variable in method.type_params.iter().filter(|_| frame.is_static) {
            let owner = chosen(self);
            self.aliases.push((Owner::OfVariable(variable), owner));
        }
        let own = |ty: &Type| {
            ty.clone().replaced(|owner| if let Owner::Implicit(at) = owner { implicit[usize::from(at)] } else { owner })
        };
        for (param, ty) in frame.params.iter().zip(&signature.params) {
            self.locals[param.0 as usize] = Some(own(ty));
        }
        self.results[id.0 as usize] = own(&signature.result);
        // The new object takes over the identity of the old one.
        if method.id.class.marks_at(self.cx.db, Place::Method(method.id.key)).any(|mark| &*mark.name == "Transform") {
            self.aliases.push((Owner::Arg(method.id, 0), Owner::This(method.id.class)));
        }
    }

    pub(super) fn enter_lambda(&mut self, id: FrameId, lambda: FlowId) {
        let frame = &self.flows[id];
        let Op::Lambda { implements: Some(method), .. } = &self.flows[lambda].op else { return };
        let signature = self.cx.signature(method.id);
        let mut substitution = self.receiver(lambda, method.id.class);
        let params = frame.params.iter().zip(0..).map(|(&param, at)| (Owner::Arg(method.id, at), Owner::Local(param)));
        substitution.owners.extend(params);
        for at in 0..signature.implicit {
            substitution.owners.push((Owner::Implicit(at), self.fresh(Role::Plain)));
        }
        for (&param, declared) in frame.params.iter().zip(&signature.params) {
            let given = self.adapt(declared, &substitution);
            let given = self.readable(given, self.flows[param].ty, Owner::World);
            if self.flows.marks_on(Marked::Local(param)).next().is_none() {
                self.locals[param.0 as usize] = Some(given);
            } else {
                let site =
                    Site { at: self.table.at(self.flows[param].span), value: None, target: Target::Local(param) };
                let written = self.declare(param, true);
                self.conform(&given, &written, Depth::Top, site);
            }
        }
        let result = self.adapt(&signature.result, &substitution);
        self.results[id.0 as usize] = self.writable(result);
    }

    /// Whether the owners that the variable leaves out are those of the one value that it is given.
    pub fn follows_initializer(&self, local: LocalId) -> bool {
        let is_pattern = |value: FlowId| matches!(self.flows[value].op, Op::Cast { written: None, .. });
        let declared = &self.flows[local];
        !declared.is_written
            || self.initializers[local.0 as usize].is_some_and(|value| declared.is_final || is_pattern(value))
    }

    fn declare(&mut self, local: LocalId, follows: bool) -> Type {
        let (policy, is_relaxed) = (self.cx.policy, self.relaxed.contains(&local));
        let is_reassigned = self.is_reassigned[local.0 as usize]
            || self.initializers[local.0 as usize].is_none() && self.flows[local].param.is_none();
        let ty = self.elaborate(self.flows[local].ty, Some(Marked::Local(local)), |gap| match gap.kind {
            _ if is_relaxed && gap.position == Position::TOP => Ok(Owner::Unknown),
            GapKind::Parameter if !policy.strict && !follows && policy.open => Err(Role::Rigid),
            GapKind::Parameter if !policy.strict && !follows => Ok(Owner::Unknown),
            _ if is_reassigned => Err(Role::Reassigned(local)),
            _ => Err(Role::Plain),
        });
        if self.flows.marks_on(Marked::Local(local)).next().is_some() {
            self.well_formed(&ty, self.table.at(self.flows[local].span), None);
        }
        self.locals[local.0 as usize] = Some(ty.clone());
        ty
    }

    pub(super) fn local_type(&mut self, local: LocalId) -> Type {
        self.locals[local.0 as usize].clone().unwrap_or_else(|| self.declare(local, self.follows_initializer(local)))
    }

    /// Checks the types of the variables that are never used, and the classes that the body declares.
    pub(super) fn local_declarations(&mut self) {
        for (marked, _) in &self.flows.marks {
            if let Marked::Local(local) = *marked {
                self.scope = self.scope_of(self.flows[local].frame);
                self.local_type(local);
            }
        }
        if self.purpose == Purpose::Summary {
            return;
        }
        let inner = self.flows.frames.iter().skip(1).filter(|frame| frame.lambda.is_none()).map(|frame| frame.class);
        let mut classes: Vec<_> = inner.chain(self.anonymous.iter().map(|&(class, _)| class)).collect();
        classes.retain(|class| !class.is_interface(self.cx.db));
        classes.sort();
        classes.dedup();
        classes.into_iter().for_each(|class| self.declarations(class));
    }

    pub(super) fn read_local(&mut self, local: LocalId) -> Type {
        let ty = self.local_type(local);
        if self.flows[local].is_final { self.filled(ty, self.resolve(local_owner(self.flows, local))) } else { ty }
    }

    /// The paper's `fill`: each `?` becomes the owner that `object` has there.
    pub(super) fn filled(&self, mut ty: Type, object: Owner) -> Type {
        for (slot, owner) in ty.owners.iter_mut().enumerate() {
            if self.resolve(*owner) == Owner::Unknown {
                *owner = self.cx.dependent(object, ty.head, slot);
            }
        }
        ty
    }

    pub(super) fn assign(&mut self, local: LocalId, declares: bool, site: Site) {
        let Some(value) = site.value.filter(|_| self.flows[local].ty.as_primitive().is_none()) else { return };
        let (ty, gradual) = (self.local_type(local), !self.cx.policy.strict);
        let (follows, actual) = (self.follows_initializer(local), self.type_of(value).clone());
        if declares && actual.any(&|owner| owner == Owner::Local(local)) {
            let message = format!("`{}` cannot be an owner in its own initialiser", self.flows[local].name);
            self.findings.push(Finding::new(OWNER_LIST, self.at(value), message));
        }
        let is_inferred = |owner: &Owner| matches!(owner, Owner::Var(_));
        if gradual && !self.cx.policy.open && ty.owners.iter().any(is_inferred) {
            if declares && matches!(self.flows[value].op, Op::Join(_)) {
                self.learn(&ty, &actual);
            }
            let seen = ty.class().map_or_else(|| self.upper(&actual), |class| self.seen_as(&actual, class));
            let is_settled = |owner| !matches!(self.resolve(owner), Owner::Var(_) | Owner::Free);
            let clashes = |(own, &given): (&Owner, &Owner)| {
                let differ = self.resolve(*own) != Owner::Unknown && self.resolve(*own) != self.resolve(given);
                is_inferred(own) && is_settled(*own) && is_settled(given) && differ
            };
            if ty.owners.iter().zip(&seen.owners).any(clashes) && !self.relaxed.contains(&local) {
                self.relaxed.push(local);
            }
        }
        self.convert(site, &ty);
        let has_params = ty.class().is_some_and(|class| self.cx.formals(class).kind == Kind::Parameterised);
        if gradual && declares && follows && has_params && actual.head == Head::Free && !self.cx.policy.open {
            let nothing = if value == FlowId::NULL { Owner::Unknown } else { Owner::Free };
            ty.owners.iter().for_each(|&owner| self.bind(self.resolve(owner), nothing));
        }
    }

    /// The object that a flow gives: by name if the name always means that object. `is_declared` asks for names
    /// that are declared `final`, and not just never assigned again.
    pub fn object(&self, flow: FlowId, is_declared: bool) -> Owner {
        let named = match &self.flows[flow].op {
            Op::This(_) => self.type_of(flow).class().map(Owner::This),
            Op::Local(local)
                if self.flows[*local].is_final || !is_declared && !self.is_reassigned[local.0 as usize] =>
            {
                Some(self.resolve(local_owner(self.flows, *local)))
            }
            Op::Read(access) if access.field.modifiers.is_final() => {
                let holder =
                    tenure_syntax::with_stack(|| access.receiver.map(|receiver| self.object(receiver, is_declared)));
                let holder = holder.unwrap_or(Owner::World);
                let is_short = !matches!(holder, Owner::Value(_) | Owner::Field(Owner::Field(..), _));
                is_short.then(|| Owner::Field(holder.interned(), access.field.id))
            }
            Op::Cast { value, .. } => {
                let operand = tenure_syntax::with_stack(|| self.object(*value, is_declared));
                Some(operand).filter(|operand| !matches!(operand, Owner::Value(_)))
            }
            _ => None,
        };
        named.unwrap_or(Owner::Value(flow))
    }
}
