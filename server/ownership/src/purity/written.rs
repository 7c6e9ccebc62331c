//! Checking a written `@Pure`, and saying why a method is not pure.

use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, Db, File, MethodId, Place, classes_in, overrides};
use tenure_syntax::decl::Member;
use tenure_syntax::name;

use super::evaluate::Scratch;
use super::{Purity, Roots, compile, is_written_pure};
use crate::{Diagnostic, Note};

/// The steps of `method` that change old state, in order, each with what it changes.
fn impurities(db: &dyn Db, purity: &mut Purity<'_>, method: MethodId) -> Vec<(BodyId, FlowId, Roots)> {
    let member = Member::Method(method.key);
    let Some(body) = BodyId::containing(db, method.class, member) else { return Vec::new() };
    let mut compiled = compile::programs(db, body.flows(db)).into_iter();
    let Some((program, sites)) =
        compiled.find(|(program, _)| (program.class, program.member) == (method.class, member))
    else {
        return Vec::new();
    };
    let callees: Vec<_> = program.callees.iter().map(|&callee| purity.of(callee)).collect();
    let mut changes = std::collections::BTreeMap::<FlowId, Roots>::new();
    Scratch::default().run(&program, &callees, |step, roots| *changes.entry(sites[step]).or_default() |= roots);
    changes.into_iter().map(|(flow, roots)| (body, flow, roots)).collect()
}

fn what_changes(db: &dyn Db, method: MethodId, roots: Roots) -> String {
    let params =
        method.class.source(db).and_then(|source| source.decl.method(method.key)).map_or(&[][..], |decl| &decl.params);
    match params.iter().enumerate().find(|&(index, _)| roots.meets(Roots::within(index + 1))) {
        _ if roots.meets(Roots::within(0)) => format!("this `{}`", method.class.simple_name()),
        Some((_, param)) => format!("the argument `{}`", param.name),
        None if roots == Roots::OUTSIDE => "state outside the object".to_owned(),
        None => "static state".to_owned(),
    }
}

/// The first place where `method` itself changes old state; with `of_receiver`, that of its receiver.
pub(crate) fn first_impurity(db: &dyn Db, method: MethodId, of_receiver: bool) -> Option<Note> {
    let found = impurities(db, &mut Purity::new(db), method);
    let &(body, flow, roots) = found.iter().find(|(_, _, roots)| !of_receiver || roots.meets(Roots::within(0)))?;
    let message = format!("`{}()` changes {} here", method.name(), what_changes(db, method, roots));
    Some(Note { at: body.span(db, body.flows(db)[flow].span), message })
}

/// The method whose written `@Pure` binds `method`: itself, or one that it overrides.
fn promise(db: &dyn Db, method: MethodId, depth: usize) -> Option<MethodId> {
    let overridden = overrides(db, method.class).iter().filter(|pair| pair.method.id == method && depth < 64);
    is_written_pure(db, method)
        .then_some(method)
        .or_else(|| overridden.into_iter().find_map(|pair| promise(db, pair.overridden.id, depth + 1)))
}

#[salsa::tracked(returns(deref))]
fn promised_in(db: &dyn Db, file: File) -> Vec<(MethodId, MethodId)> {
    let may_promise = |&&class: &&tenure_java::ClassId| {
        class.ancestors(db).any(|each| each.marks(db).iter().any(|(_, mark)| mark.name == name!("Pure")))
    };
    let methods = classes_in(db, file).iter().filter(may_promise).flat_map(|class| &class.members(db).methods);
    methods.filter_map(|method| Some((method.id, promise(db, method.id, 0)?))).collect()
}

pub(crate) fn diagnostics(db: &dyn Db, files: &[File]) -> Vec<Diagnostic> {
    let mut purity = Purity::new(db);
    let mut found = Vec::new();
    for &(method, promised) in files.iter().flat_map(|&file| promised_in(db, file)) {
        let mark = promised.class.marks_at(db, Place::Method(promised.key)).find(|mark| mark.name == name!("Pure"));
        let written = mark.and_then(|mark| promised.class.span(db, mark.span));
        let mut reported: Option<tenure_java::FileSpan> = None;
        for (body, flow, roots) in impurities(db, &mut purity, method) {
            let flow = &body.flows(db)[flow];
            let at = body.span(db, flow.span);
            // What is unresolved or has no code to look at is unknown, not wrong; and a chain of calls is one mistake.
            let is_known_effect = matches!(&flow.op, Op::Call(call) if !call.method.id.class.outline(db).is_source);
            if roots == Roots::OUTSIDE && !is_known_effect || reported.is_some_and(|inner| at.span.contains(inner.span))
            {
                continue;
            }
            reported = Some(at);
            let why = if method == promised { "is `@Pure`" } else { "overrides a `@Pure` method" };
            let what = what_changes(db, method, roots);
            let mut diagnostic =
                Diagnostic::error("impure", at, format!("`{}()` {why}, but changes {what}", method.name()))
                    .labelled(format!("this changes {what}"))
                    .with_help("change only objects that the method creates, or remove `@Pure`");
            diagnostic.route.extend(written.map(|at| Note { at, message: "promised here".to_owned() }));
            found.push(diagnostic);
        }
    }
    found
}
