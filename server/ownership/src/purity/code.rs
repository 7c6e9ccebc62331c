//! What the fixpoint needs to know of each method and initialiser.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::{BodyId, ClassId, Db, File, MethodId, bodies_in, classes_in, functional_method, overrides};
use tenure_syntax::decl::{Member, Modifiers};

use super::program::Program;
use super::{Summary, compile, is_written_pure};
use crate::sources;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Code {
    pub program: Option<Arc<Program>>,
    /// What it is taken to do besides its program.
    pub assumed: Summary,
    /// A written `@Pure` is believed here and checked elsewhere, so that one mistake gives one error.
    pub is_trusted: bool,
    pub overriders: Vec<MethodId>,
}

pub(super) type FileCode = Arc<FxHashMap<(ClassId, Member), Arc<Code>>>;

/// Pairs of a method and one of the file that overrides it.
#[salsa::tracked(returns(deref))]
pub(super) fn overrides_in(db: &dyn Db, file: File) -> Vec<(MethodId, MethodId)> {
    let pairs = classes_in(db, file).iter().flat_map(|&class| overrides(db, class));
    let of_workspace = pairs.filter(|pair| pair.overridden.id.class.outline(db).is_source);
    of_workspace.map(|pair| (pair.overridden.id, pair.method.id)).collect()
}

#[salsa::tracked]
fn overriders_by_class(db: &dyn Db) -> FxHashMap<ClassId, Vec<(MethodId, MethodId)>> {
    tenure_java::expect_edited_declarations(db);
    let mut all = FxHashMap::<_, Vec<_>>::default();
    for &pair in sources(db).iter().flat_map(|&file| overrides_in(db, file)) {
        all.entry(pair.0.class).or_default().push(pair);
    }
    all
}

/// The overriders of the file's methods. A query of its own, so that a new override concerns one file.
#[salsa::tracked]
pub(super) fn overriders_in(db: &dyn Db, file: File) -> FxHashMap<MethodId, Vec<MethodId>> {
    let mut all = FxHashMap::<_, Vec<_>>::default();
    let by_class = overriders_by_class(db);
    for &(overridden, method) in classes_in(db, file).iter().filter_map(|class| by_class.get(class)).flatten() {
        all.entry(overridden).or_default().push(method);
    }
    all
}

fn compiled(db: &dyn Db, body: BodyId) -> impl Iterator<Item = Arc<Program>> {
    compile::programs(db, body.flows(db)).into_iter().map(|(program, _)| Arc::new(program))
}

#[salsa::tracked(returns(deref))]
fn programs_of(db: &dyn Db, body: BodyId, _: ()) -> Vec<Arc<Program>> {
    compiled(db, body).collect()
}

/// Apart from the overriders, which an edit to any declaration puts in doubt.
#[salsa::tracked(returns(deref))]
fn programs_in(db: &dyn Db, file: File) -> Vec<Arc<Program>> {
    let bodies = bodies_in(db, file).iter();
    if file.is_edited(db) {
        bodies.flat_map(|&body| programs_of(db, body, ())).cloned().collect()
    } else {
        bodies.flat_map(|&body| compiled(db, body)).collect()
    }
}

#[salsa::tracked]
pub(super) fn code_in(db: &dyn Db, file: File) -> FileCode {
    let mut all = FxHashMap::<_, Code>::default();
    for program in programs_in(db, file) {
        all.entry((program.class, program.member)).or_default().program.get_or_insert_with(|| program.clone());
    }
    let overriders = overriders_in(db, file);
    for method in classes_in(db, file).iter().flat_map(|class| &class.members(db).methods) {
        let id = method.id;
        let code = all.entry((id.class, Member::Method(id.key))).or_default();
        code.overriders = overriders.get(&id).cloned().unwrap_or_default();
        code.is_trusted = is_written_pure(db, id);
        let is_unseen = code.program.is_none() && code.overriders.is_empty();
        if is_unseen && method.modifiers.intersects(Modifiers::ABSTRACT | Modifiers::NATIVE) {
            // Code that gives nothing back is called for what it does; a lambda's doings count where it is written.
            let is_functional = || functional_method(db, id.class).is_some_and(|method| method.id == id);
            code.assumed = Summary::unseen(method.result.is_void() && !method.is_static() && !is_functional());
        }
    }
    Arc::new(all.into_iter().map(|(key, code)| (key, Arc::new(code))).collect())
}

pub(super) type WorkspaceCode = Arc<FxHashMap<File, FileCode>>;

#[salsa::tracked(no_eq)]
pub(super) fn workspace_code(db: &dyn Db) -> WorkspaceCode {
    Arc::new(sources(db).iter().map(|&file| (file, code_in(db, file).clone())).collect())
}
