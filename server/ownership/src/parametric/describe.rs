//! What hover says of a place: its type as seen from here, how that came about, and how the owners nest.

use tenure_java::flow::{FlowId, LocalId, Op};
use tenure_java::{BodyId, ClassId, Database, File, FileSpan, MethodId, Place, Ty, bodies_in, classes_in};
use tenure_syntax::decl::Origin;

use super::class::Kind;
use super::effects::{Effects, Inference, has_clause};
use super::owner::{Head, Owner, Substitution, Type};
use super::scope::Scope;
use super::walk::{Proof, Purpose, Walker};
use super::{Cx, infer, mentions};
use crate::{Description, Discipline};

/// As `this ≺ owner ≼ data ≼ world`, with one chain more for each owner that the first misses.
fn nesting(walker: &Walker) -> Option<String> {
    let (facts, mut owners) = (walker.scope.facts(), Vec::new());
    walker
        .scope
        .owners()
        .into_iter()
        .for_each(|(_, owner)| owners.extend(Some(owner).filter(|owner| !owners.contains(owner))));
    owners.sort_by_key(|&owner| {
        (std::cmp::Reverse(walker.outside(owner, &facts).len()), matches!(owner, Owner::MethodParam(..)))
    });
    let (mut covered, mut chains) = (vec![Owner::World], Vec::new());
    for (start, &innermost) in owners.iter().enumerate() {
        let (mut chain, mut last) = (walker.name(innermost), innermost);
        if covered.contains(&innermost) {
            continue;
        }
        if let Some(&below) =
            owners[..start].iter().rfind(|&&below| walker.is_inside(below, innermost, &facts) == Proof::Proved)
        {
            chain = format!("{} ≼ {chain}", walker.name(below));
        }
        for &next in &owners[start + 1..] {
            if walker.is_inside(last, next, &facts) == Proof::Proved {
                chain += &format!(" {} {}", if last.is_object() { '≺' } else { '≼' }, walker.name(next));
                last = next;
                covered.push(next);
            }
        }
        chains.push(format!("`{chain}`"));
    }
    (owners.len() > 2).then(|| format!("Known nesting, innermost first: {}.", chains.join(" and ")))
}

fn spelled(walker: &Walker, ty: &Type, java: Ty, from: ClassId) -> String {
    match ty.head {
        Head::Free => java.to_string(),
        _ => {
            let element = std::iter::successors(Some(java), |ty| ty.element()).last().unwrap_or(java);
            walker.spell_in(ty, from).replacen('…', &element.to_string(), 1)
        }
    }
}

fn ownership(walker: &Walker, ty: &Type) -> Option<String> {
    Some(match walker.owner_of(ty) {
        Owner::Free => return None,
        Owner::World => "It belongs to the world: any object may refer to it.".to_owned(),
        Owner::Implicit(_) => "Each call chooses its owner.".to_owned(),
        Owner::Unknown | Owner::Unstated => {
            "Its owner is not known here, so uses that depend on it are checked at run time.".to_owned()
        }
        owner @ Owner::Dependent(..) => {
            format!("Its owner is not known, but is the same wherever `{}` stands.", walker.name(owner))
        }
        owner => format!("It is owned by {}: only objects inside that may keep it in a field.", walker.phrase(owner)),
    })
}

fn effects_sentence(walker: &Walker, effects: &Effects, is_written: bool) -> String {
    let clauses = effects.clauses(walker);
    let parts: Vec<_> =
        clauses.iter().map(|(annotation, owners)| format!("{} `{owners}`", annotation.to_lowercase())).collect();
    let source = if is_written { "declared" } else { "inferred" };
    if parts.is_empty() {
        format!("It reads and writes no object that existed before ({source}).")
    } else {
        format!("It {} ({source}).", parts.join(" and "))
    }
}

fn finish(
    walker: &Walker,
    at: FileSpan,
    headline: String,
    facts: impl IntoIterator<Item = Option<String>>,
) -> Description {
    Description {
        at,
        headline,
        facts: facts.into_iter().chain([nesting(walker)]).flatten().collect(),
        route: Vec::new(),
    }
}

/// Whether to say what inference proposes, which takes solving the whole workspace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proposals {
    Included,
    LeftOut,
}

fn proposal(cx: Cx, at: FileSpan, proposals: Proposals) -> Option<String> {
    let owners = (proposals == Proposals::Included).then(|| infer::proposed(cx, at)).flatten()?;
    Some(format!("Its owners are left out; inference proposes `{owners}`."))
}

fn method_headline(walker: &Walker, id: MethodId, substitution: &Substitution, from: ClassId) -> Option<String> {
    let (signature, method) = (walker.cx.signature(id), id.get(walker.cx.db)?);
    let seen = |ty: &Type, java| spelled(walker, &substitution.apply(ty), java, from);
    let params: Vec<_> = signature.params.iter().zip(&method.params).map(|(ty, &java)| seen(ty, java)).collect();
    let owners: Vec<_> = (0..signature.owner_params.len() as u8)
        .map(|at| walker.name_in(substitution.owner(Owner::MethodParam(id, at)), from))
        .collect();
    let owners = if owners.is_empty() { String::new() } else { format!("/*<{}>*/", owners.join(", ")) };
    let result = if id.is_constructor() { String::new() } else { seen(&signature.result, method.result) + " " };
    Some(format!("{result}{}{owners}({})", id.name(), params.join(", ")))
}

fn describe_place(cx: Cx, class: ClassId, place: Place, at: FileSpan, proposals: Proposals) -> Option<Description> {
    let (db, walker) = (cx.db, Walker::without_code(Scope::of_place(cx, class, place)));
    let name = at.text(db);
    let (ty, java) = match place {
        Place::Field(name) => {
            (&cx.field_type(tenure_java::FieldId { class, name }).ty, class.members(db).field(name)?.ty)
        }
        Place::Param(key, index) => {
            let id = MethodId { class, key };
            (cx.signature(id).params.get(usize::from(index))?, *id.get(db)?.params.get(usize::from(index))?)
        }
        Place::Method(key) => {
            let id = MethodId { class, key };
            let effects = effects_sentence(&walker, &Inference::new(cx).of(id, false), has_clause(db, id));
            return Some(finish(
                &walker,
                at,
                method_headline(&walker, id, &Substitution::default(), class)?,
                [proposal(cx, at, proposals), Some(effects)],
            ));
        }
        _ => {
            let fact = match (cx.formals(class).kind, walker.phrase(cx.first_owner(class))) {
                (Kind::Value, _) => "It is a value: its objects have no owner and can go anywhere.".to_owned(),
                (Kind::Manifest, owner) => {
                    format!("It has no owner parameters, so all its objects are owned by {owner}.")
                }
                (_, owner) => format!("Each of its objects is owned by what its `new` gives for {owner}."),
            };
            return Some(finish(&walker, at, walker.spell(&cx.this_type(class)), [Some(fact)]));
        }
    };
    Some(finish(
        &walker,
        at,
        format!("{} {name}", spelled(&walker, ty, java, class)),
        [Some(ownership(&walker, ty)?), proposal(cx, at, proposals)],
    ))
}

/// As "`this` is `list` and `data` is `world`", for the owners that `declared` mentions.
fn substituted(
    walker: &Walker,
    class: ClassId,
    substitution: &Substitution,
    mentions: impl Fn(Owner) -> bool,
) -> Option<String> {
    let is_shown = |formal: Owner| mentions(formal) && !matches!(formal, Owner::Implicit(_) | Owner::OfVariable(_));
    let pairs =
        substitution.owners.iter().filter(|&&(formal, actual)| is_shown(formal) && formal != walker.resolve(actual));
    let pairs: Vec<_> = pairs
        .map(|&(formal, actual)| format!("`{}` is {}", walker.name_in(formal, class), walker.phrase(actual)))
        .collect();
    (!pairs.is_empty()).then(|| format!("Here its {}.", pairs.join(" and its ")))
}

fn describe_flow(walker: &Walker, flow: FlowId, at: FileSpan) -> Option<Description> {
    let (cx, here, op) = (walker.cx, walker.scope.class, &walker.flows[flow].op);
    let substitution =
        walker.uses.iter().find(|used| used.flow == flow).map(|used| used.substitution.clone()).unwrap_or_default();
    let (ty, java) = (walker.type_of(flow), walker.flows[flow].ty);
    match op {
        Op::Read(access) | Op::Write(access, _) => {
            let (id, declared) = (access.field.id, &cx.field_type(access.field.id).ty);
            let adapted = if matches!(op, Op::Read(_)) && ty.head != Head::Free {
                ty.clone()
            } else {
                substitution.apply(declared)
            };
            let change = substituted(walker, id.class, &substitution, |formal| declared.any(&|owner| owner == formal));
            let origin = format!(
                "`{}` declares it as `{}`.",
                id.class.simple_name(),
                spelled(walker, declared, access.field.ty, id.class)
            );
            let headline = format!("{} {}", spelled(walker, &adapted, access.field.ty, here), id.name);
            Some(finish(
                walker,
                at,
                headline,
                [change.as_ref().map(|_| origin), change, Some(ownership(walker, &adapted)?)],
            ))
        }
        Op::Call(call) if cx.signature(call.method.id).is_modelled => {
            let headline = format!("{} {}(…)", spelled(walker, ty, java, here), call.method.id.name());
            let does = crate::model::behaviour(cx.db, &call.method);
            let receiver = call
                .receiver
                .filter(|&receiver| walker.owner_of_flow(receiver) != Owner::Free)
                .map(|receiver| walker.expression(receiver));
            let effect = match (receiver, does.receiver) {
                _ if !does.is_modelled || does.has_effect => Some("It may write `world`.".to_owned()),
                (Some(receiver), crate::model::ReceiverUse::Modifies) => Some(format!("It writes `{receiver}`.")),
                (receiver, _) => receiver.map(|receiver| format!("It reads `{receiver}`.")),
            };
            let owner = ownership(walker, ty).map(|sentence| sentence.replacen("It ", "Its result ", 1));
            (effect.is_some() || owner.is_some()).then(|| finish(walker, at, headline, [owner, effect]))
        }
        Op::Call(call) => {
            let (id, signature) = (call.method.id, cx.signature(call.method.id));
            let effects = Inference::new(cx).of(id, call.is_exact);
            let is_used =
                |formal| signature.params.iter().chain([&signature.result]).any(|ty| ty.any(&|owner| owner == formal));
            let change = substituted(walker, id.class, &substitution, is_used);
            let declared = method_headline(walker, id, &Substitution::default(), id.class)?;
            let origin = change.as_ref().map(|_| format!("`{}` declares it as `{declared}`.", id.class.simple_name()));
            let adapt = |owners: &[Owner]| {
                owners.iter().map(|&owner| substitution.owner(owner)).filter(|&owner| owner != Owner::Free).collect()
            };
            let effects = effects_sentence(
                walker,
                &Effects { reads: adapt(&effects.reads), writes: adapt(&effects.writes) },
                has_clause(cx.db, id),
            );
            Some(finish(walker, at, method_headline(walker, id, &substitution, here)?, [origin, change, Some(effects)]))
        }
        _ => {
            let name = if matches!(op, Op::Local(_) | Op::This(_)) {
                format!(" {}", walker.expression(flow))
            } else {
                String::new()
            };
            Some(finish(walker, at, spelled(walker, ty, java, here) + &name, [Some(ownership(walker, ty)?)]))
        }
    }
}

fn describe_code(cx: Cx, body: BodyId, offset: u32, proposals: Proposals) -> Option<Description> {
    let (db, flows) = (cx.db, body.flows(cx.db));
    let under = |span| Some(body.span(db, span)).filter(|at| at.span.touches(offset));
    under(flows.frames.first()?.span)?;
    let mut walker = Walker::of_body(cx, body, Purpose::Detail);
    let declared = (0..flows.locals.len() as u32).map(LocalId).filter(|&local| !flows[local].name.is_empty());
    if let Some((local, at)) = declared.into_iter().find_map(|local| Some((local, under(flows[local].span)?))) {
        walker.scope = walker.scope_of(flows[local].frame);
        let ty = walker.locals[local.0 as usize].as_ref()?;
        let headline = format!("{} {}", spelled(&walker, ty, flows[local].ty, walker.scope.class), flows[local].name);
        let is_open = ty.owners.iter().any(|&owner| walker.resolve(owner) == Owner::Unknown);
        return Some(finish(
            &walker,
            at,
            headline,
            [Some(ownership(&walker, ty)?), is_open.then(|| proposal(cx, at, proposals)).flatten()],
        ));
    }
    let candidates = flows.iter().skip(2).filter_map(|(id, flow)| {
        let (span, is_implied) = match &flow.op {
            Op::Call(call) => (call.name?, false),
            Op::Read(access) | Op::Write(access, _) => (access.name.unwrap_or(flow.span), false),
            Op::This(_) => (flow.span, !body.span(db, flow.span).text(db).ends_with("this")),
            Op::Return(_) | Op::Throw(_) | Op::Assign { .. } | Op::Next { .. } => return None,
            _ => (flow.span, false),
        };
        Some((id, under(span).filter(|_| !is_implied)?))
    });
    let (flow, at) = candidates.min_by_key(|(_, at)| at.span.len())?;
    walker.scope = walker.scope_of(flows[flow].frame);
    describe_flow(&walker, flow, at)
}

pub fn describe(
    db: &Database,
    discipline: Discipline,
    file: File,
    offset: u32,
    proposals: Proposals,
) -> Option<Description> {
    let cx = Cx::new(db, discipline);
    if let Some((mention, owner, scope)) =
        mentions::resolved(cx, file).into_iter().find(|(mention, ..)| mention.at.span.touches(offset))
    {
        let fact = format!("This owner is {}.", mentions::detail(cx, owner));
        return Some(finish(&Walker::without_code(scope), mention.at, mention.at.text(db).to_owned(), [Some(fact)]));
    }
    for (class, decl) in classes_in(db, file).iter().filter_map(|&class| Some((class, &class.source(db)?.decl))) {
        let methods = decl.methods.iter().filter(|method| method.origin == Origin::Written);
        let of_methods = methods.flat_map(|method| {
            (0..method.params.len() as u16).map(|at| Place::Param(method.key, at)).chain([Place::Method(method.key)])
        });
        let places = decl
            .fields
            .iter()
            .map(|field| Place::Field(field.name))
            .chain(of_methods)
            .chain((!decl.name.is_empty()).then_some(Place::Class));
        if let Some((place, at)) = places
            .filter_map(|place| Some((place, class.name_span(db, place)?)))
            .find(|(_, at)| at.span.touches(offset))
        {
            return describe_place(cx, class, place, at, proposals);
        }
    }
    bodies_in(db, file).iter().find_map(|&body| describe_code(cx, body, offset, proposals))
}
