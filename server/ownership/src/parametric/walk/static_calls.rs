//! Static methods are polymorphic in the owners that their signatures leave out.
//!
//! A summary says which of those owners the body ties together, or to the world. It is needed only for a call that
//! involves an owned object, so code without annotations never pays for one.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::flow::{Call, FlowId};
use tenure_java::{BodyId, Db, MethodId};
use tenure_syntax::decl::Member;

use super::{Claim, Depth, Purpose, Reason, Role, Site, Target, Walker};
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Substitution, Type};
use crate::parametric::signature::Signature;
use crate::parametric::{Cx, Policy};

/// A method that takes more summaries than this to understand is taken to need the world's objects.
const MAX_SUMMARIES: usize = 200;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Summary {
    same: Vec<(Owner, Owner)>,
    nested: Vec<Fact>,
}

/// Those made so far for one summary. A method whose summary is being made demands nothing yet.
#[derive(Default)]
pub struct Summaries(FxHashMap<MethodId, Arc<Summary>>);

pub struct StaticCall {
    flow: FlowId,
    method: MethodId,
    substitution: Substitution,
}

#[salsa::tracked]
fn summary(db: &dyn Db, method: MethodId, policy: Policy) -> Arc<Summary> {
    summarise(Cx { db, policy }, method, &mut Summaries::default())
}

fn summarise(cx: Cx, id: MethodId, made: &mut Summaries) -> Arc<Summary> {
    if let Some(known) = made.0.get(&id) {
        return known.clone();
    }
    let variables =
        id.get(cx.db).into_iter().flat_map(|method| &method.type_params).map(|&each| Owner::OfVariable(each));
    let formals: Vec<Owner> = (0..cx.signature(id).implicit).map(Owner::Implicit).chain(variables).collect();
    let body = BodyId::containing(cx.db, id.class, Member::Method(id.key));
    let is_own = |body: &BodyId| body.class(cx.db) == id.class && body.syntax(cx.db).is_some();
    let Some(body) = body.filter(|body| made.0.len() < MAX_SUMMARIES && is_own(body)) else {
        return Arc::new(Summary {
            same: formals.iter().map(|&formal| (formal, Owner::World)).collect(),
            nested: Vec::new(),
        });
    };
    made.0.insert(id, Arc::default());
    let mut walker = tenure_syntax::with_stack(|| Walker::walk(cx, body, Purpose::Summary, std::mem::take(made)));
    *made = std::mem::take(&mut walker.summaries);
    // The formals are the first variables of the walk.
    let roots =
        |walker: &Walker| (0..formals.len() as u32).map(|at| walker.resolve(Owner::Var(at))).collect::<Vec<_>>();
    let demands = walker
        .claims
        .iter()
        .filter_map(|(_, claim)| if let Claim::Nests { fact, .. } = claim { Some(*fact) } else { None });
    let demands: Vec<Fact> = demands.filter(|fact| fact.holds).collect();
    for fact in &demands {
        let (inner, outer, roots) = (walker.resolve(fact.inner), walker.resolve(fact.outer), roots(&walker));
        match (inner, outer) {
            (_, Owner::World) => {}
            (Owner::Var(_), _) if inner != outer && !roots.contains(&inner) => walker.bind(inner, outer),
            (_, Owner::Var(_)) if inner != outer && !roots.contains(&outer) => walker.bind(outer, inner),
            _ => {}
        }
    }
    let roots = roots(&walker);
    let exported = |owner: Owner| match walker.resolve(owner) {
        root @ Owner::Var(_) => roots.iter().position(|&other| other == root).map_or(Owner::World, |at| formals[at]),
        own @ (Owner::MethodParam(method, _) | Owner::Arg(method, _)) if method == id => own,
        _ => Owner::World,
    };
    let same =
        formals.iter().zip(&roots).map(|(&formal, &root)| (formal, exported(root))).filter(|(a, b)| a != b).collect();
    let nested =
        demands.iter().map(|fact| Fact { inner: exported(fact.inner), outer: exported(fact.outer), holds: true });
    let nested = nested
        .filter(|fact| fact.inner != fact.outer && (formals.contains(&fact.inner) || formals.contains(&fact.outer)));
    let found = Arc::new(Summary { same, nested: nested.collect() });
    made.0.insert(id, found.clone());
    found
}

impl Walker<'_> {
    fn is_owned(&self, owner: Owner) -> bool {
        !matches!(self.resolve(owner), Owner::World | Owner::Free | Owner::Var(_))
    }

    pub(super) fn choose_for_static_call(
        &mut self,
        flow: FlowId,
        call: &Call,
        signature: &Signature,
        substitution: &mut Substitution,
    ) {
        if signature.implicit == 0 && call.method.type_params.is_empty() {
            return;
        }
        for at in 0..signature.implicit {
            substitution.owners.push((Owner::Implicit(at), self.fresh(Role::TypeArgument)));
        }
        let pending = StaticCall { flow, method: call.method.id, substitution: substitution.clone() };
        let is_owned = |ty: &Type| ty.any(&|owner| self.is_owned(owner)) || self.may_be_made_owned(ty);
        if self.purpose == Purpose::Summary || call.args.iter().any(|&arg| is_owned(self.type_of(arg))) {
            self.obey(pending);
        } else {
            self.static_calls.push(pending);
        }
    }

    fn may_be_made_owned(&self, ty: &Type) -> bool {
        ty.class().is_some_and(|class| self.cx.formals(class).kind == crate::parametric::class::Kind::Parameterised)
    }

    /// Applies the summaries that turn out to matter.
    pub(super) fn obey_summaries(&mut self) {
        let matters = |walker: &Self, call: &StaticCall| {
            call.substitution.owners.iter().any(|&(formal, owner)| !formal.is_object() && walker.is_owned(owner))
        };
        while let Some(at) = self.static_calls.iter().position(|call| matters(self, call)) {
            let call = self.static_calls.remove(at);
            self.scope = self.scope_of(self.flows[call.flow].frame);
            self.obey(call);
        }
    }

    fn obey(&mut self, StaticCall { flow, method, substitution }: StaticCall) {
        let found = match self.purpose {
            Purpose::Summary => summarise(self.cx, method, &mut self.summaries),
            _ => summary(self.cx.db, method, self.cx.policy).clone(),
        };
        let site = Site { at: self.at(flow), value: None, target: Target::StaticMethod(method) };
        for &(formal, meant) in &found.same {
            self.same(substitution.owner(formal), substitution.owner(meant), Head::Free, 0, Depth::Top, site);
        }
        for fact in &found.nested {
            let fact =
                Fact { inner: substitution.owner(fact.inner), outer: substitution.owner(fact.outer), holds: true };
            self.nests(fact, Reason::Kept(method), site.at, None);
        }
    }
}
