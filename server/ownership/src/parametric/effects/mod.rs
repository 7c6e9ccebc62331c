//! Effects: which objects a method may read and write. An owner in a clause stands for itself and all it owns.

mod events;
mod inference;
mod limits;

use tenure_java::{ClassId, Db, File, MethodId, Place, bodies_in, classes_in, overrides};

use self::events::{Reach, body_effects};
pub use self::inference::Inference;
pub use self::limits::clause_local;
use self::limits::{Clause, Limit, Rule};
use super::finding::{Anchor, Cure, Finding, OVERRIDE_MISMATCH, UNDECLARED_EFFECT, UNSAFE_UPGRADE};
use super::owner::Owner;
use super::scope::Scope;
use super::walk::{Proof, Walker};
use super::{Cx, source_files};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: Vec<Owner>,
    /// These may be read too.
    pub writes: Vec<Owner>,
}

impl Effects {
    fn add(&mut self, owner: Owner, writes: bool) {
        let list = if writes { &mut self.writes } else { &mut self.reads };
        if !list.contains(&owner) && owner != Owner::Free {
            list.push(owner);
        }
    }

    /// Each owner, and whether it is written.
    fn iter(&self) -> impl Iterator<Item = (Owner, bool)> {
        self.writes.iter().map(|&owner| (owner, true)).chain(self.reads.iter().map(|&owner| (owner, false)))
    }

    fn allows(&self, writes: bool, mut covers: impl FnMut(Owner) -> bool) -> bool {
        self.iter().any(|(owner, may_write)| (may_write || !writes) && covers(owner))
    }

    /// The same effects without those that others imply, as `walker` names owners.
    pub fn clauses(&self, walker: &Walker) -> Vec<(&'static str, String)> {
        let facts = walker.scope.facts();
        let nameable = |owner| match walker.resolve(owner) {
            owner @ (Owner::Arg(..) | Owner::Local(_) | Owner::Value(_) | Owner::Field(..)) => owner,
            owner => Some(owner)
                .filter(|&owner| owner != Owner::Unknown && walker.scope.spelling(owner).is_some())
                .unwrap_or(Owner::World),
        };
        let mut kept: Vec<(Owner, bool)> = Vec::new();
        for (owner, writes) in self.iter().map(|(owner, writes)| (nameable(owner), writes)) {
            let implies = |(a, a_writes): (Owner, bool), (b, b_writes): (Owner, bool)| {
                (a_writes || !b_writes) && walker.is_inside(b, a, &facts) == Proof::Proved
            };
            if !kept.iter().any(|&other| implies(other, (owner, writes))) {
                kept.retain(|&other| !implies((owner, writes), other));
                kept.push((owner, writes));
            }
        }
        let clause = |(annotation, writes)| {
            let mut names: Vec<_> =
                kept.iter().filter(|each| each.1 == writes).map(|&(owner, _)| walker.name(owner)).collect();
            names.sort_by_key(|name| (name != "this", name.clone()));
            (!names.is_empty()).then(|| (annotation, names.join(", ")))
        };
        [("Reads", false), ("Writes", true)].into_iter().filter_map(clause).collect()
    }
}

pub fn has_clause(db: &dyn Db, method: MethodId) -> bool {
    method.class.marks_at(db, Place::Method(method.key)).any(|mark| matches!(&*mark.name, "Reads" | "Writes"))
}

#[salsa::tracked(returns(copy))]
fn limits_effects(db: &dyn Db, file: File) -> bool {
    let mut marks = classes_in(db, file).iter().flat_map(|class| class.marks(db));
    marks.any(|(_, mark)| matches!(&*mark.name, "Reads" | "Writes" | "Transform" | "Trigger"))
}

/// Whether any method of the workspace limits its effects.
#[salsa::tracked(returns(copy))]
pub fn are_used(db: &dyn Db) -> bool {
    source_files(db).any(|file| limits_effects(db, file))
}

pub fn findings(cx: Cx, file: File) -> Vec<Finding> {
    let (mut inference, mut found) = (Inference::new(cx), Vec::new());
    for &body in bodies_in(cx.db, file).iter().filter(|&&body| limits::has_limits(cx.db, body)) {
        let effects = body_effects(cx.db, body, cx.policy);
        found.extend_from_slice(&effects.findings);
        // One expression gets one error, for the worst and last thing that it does.
        let mut excesses: Vec<(tenure_java::flow::FlowId, bool, Finding)> = Vec::new();
        for limit in effects.limits.iter().rev() {
            for event in effects.events_within(cx.db, body, limit.frame) {
                let touched = inference.touched(effects, event);
                let exceeds = |(reach, writes): &&(&Reach, bool)| {
                    !limit.allowed.allows(*writes, |owner| reach.outside.contains(&owner))
                };
                if let Some(&(reach, writes)) = touched.iter().find(exceeds)
                    && !excesses.iter().any(|&(chain, wrote, _)| chain == event.chain && wrote && !writes)
                {
                    excesses.retain(|(chain, ..)| *chain != event.chain);
                    excesses.push((event.chain, writes, excess(cx, limit, event, reach, writes)));
                }
            }
        }
        found.extend(excesses.into_iter().map(|(.., finding)| finding));
    }
    for &class in classes_in(cx.db, file) {
        let methods = class.source(cx.db).into_iter().flat_map(|source| &source.decl.methods);
        for method in methods.filter(|method| !method.has_body).map(|method| MethodId { class, key: method.key }) {
            found.extend(
                Clause::of(Scope::of_place(cx, class, Place::Method(method.key)))
                    .into_iter()
                    .flat_map(|clause| clause.findings),
            );
        }
        found.extend(overriding(&mut inference, class));
    }
    found
}

fn excess(cx: Cx, limit: &Limit, event: &events::Event, reach: &Reach, writes: bool) -> Finding {
    let (method, verb) = (limit.method, if writes { "writes" } else { "reads" });
    let act = format!("{} {verb} {}", event.actor, reach.description);
    let declared = Anchor::of_place(cx.db, method.class, Place::Method(method.key));
    let name = method.name();
    match limit.rule {
        Rule::Own | Rule::Inherited => {
            let whose = if limit.rule == Rule::Own {
                format!("`{name}()`")
            } else {
                format!("`{}.{name}()`", method.class.simple_name())
            };
            let annotation = if writes { "Writes" } else { "Reads" };
            let item = reach.clause_name.clone();
            let finding =
                Finding::new(UNDECLARED_EFFECT, event.at, format!("{act}, which the effects of {whose} do not allow"))
                    .related(declared, "its effects are declared here");
            match limit.rule {
                Rule::Own => finding.help(format!("add `{item}` to `@{annotation}`")).cure(Cure::Clause {
                    class: method.class,
                    place: Place::Method(method.key),
                    annotation,
                    item,
                }),
                _ => finding.help("code that overrides or implements a method may do no more than that method says"),
            }
        }
        Rule::Transform { keeps_versions: true } => {
            let message = format!("{act}, but the transform `{name}()` may only read what its object does not own");
            Finding::new(UNSAFE_UPGRADE, event.at, message)
                .related(declared, "the transform")
                .help("old versions cannot be changed; move the change into the transform of that object")
        }
        Rule::Transform { .. } => {
            let help = "either order the transforms with a `@Trigger` on an object that owns both, or keep old versions with `versions = true`, which allows reads";
            let finding = Finding::new(
                UNSAFE_UPGRADE,
                event.at,
                format!("{act}, but the transform `{name}()` may use only what its object owns"),
            );
            finding.related(declared, "the transform").help(help).cure((!writes).then_some(Cure::KeepVersions(method)))
        }
        Rule::Trigger => {
            let finding = Finding::new(
                UNSAFE_UPGRADE,
                event.at,
                format!("{act}, but the trigger `{name}()` may only read what its object owns"),
            );
            finding.related(declared, "the trigger").help("a trigger picks objects to transform and changes nothing")
        }
    }
}

/// A clause must lie within those that it overrides. A method with none is checked in its body, unless the class
/// merely inherits it.
fn overriding(inference: &mut Inference, class: ClassId) -> Vec<Finding> {
    let (cx, db) = (inference.cx, inference.cx.db);
    let mut found = Vec::<Finding>::new();
    for pair in
        overrides(db, class).iter().filter(|pair| pair.method.id.class != class || has_clause(db, pair.method.id))
    {
        let (method, is_own) = (&pair.method, pair.method.id.class == class);
        for overridden in limits::nearest_clauses(db, &pair.overridden) {
            let walker =
                Walker::without_code(Scope { method: is_own.then_some(method.id), ..Scope::of_class(cx, class) });
            let (mine, theirs, facts) = (
                walker.inherited(class, method, method),
                walker.inherited(class, overridden, method),
                walker.scope.facts(),
            );
            let allowed = inference.of(overridden.id, true);
            let exceeds = |&(owner, writes): &(Owner, bool)| {
                !allowed.allows(writes, |limit| {
                    walker.is_inside(mine.owner(owner), theirs.owner(limit), &facts) == Proof::Proved
                })
            };
            let at = Anchor::of_place(db, class, if is_own { Place::Method(method.id.key) } else { Place::Class });
            if let (Some((owner, writes)), Some(at)) = (inference.of(method.id, true).iter().find(exceeds), at) {
                let (name, verb) = (method.id.name(), if writes { "writes" } else { "reads" });
                let message = format!(
                    "`{name}()` {verb} {}, which `{}.{name}()` does not",
                    walker.phrase(mine.owner(owner)),
                    overridden.id.class.simple_name()
                );
                let declared = Anchor::of_place(db, overridden.id.class, Place::Method(overridden.id.key));
                let help = "callers rely on the effects of the overridden method; widen those, to `world` if need be";
                found.push(
                    Finding::new(OVERRIDE_MISMATCH, at, message)
                        .related(declared, "its effects are declared here")
                        .help(help),
                );
            }
        }
    }
    found
}
