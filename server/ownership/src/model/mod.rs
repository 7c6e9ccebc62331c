//! What library methods do to ownership, and which types are values. The format is described in `docs/stubs.md`.

mod builtin;
mod stub;
mod validate;
mod values;

use std::path::PathBuf;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use tenure_java::{ClassId, Db, Method, MethodId, NewFile, Role, overrides};
use tenure_syntax::Name;

use self::stub::{StubClass, Stubs};
pub use self::validate::{StubProblem, builtin_problems, stub_problems};
pub use self::values::{is_data, is_exception, is_value};
use crate::settings::Settings;

/// What a call of a library method does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    pub receiver: ReceiverUse,
    /// Whether it changes global state.
    pub has_effect: bool,
    pub params: Box<[ParamUse]>,
    pub result: Gives,
    /// `false` for the default that a method with no entry gets.
    pub is_modelled: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReceiverUse {
    Reads,
    /// Moves a cursor, which a read-only view allows.
    Advances,
    #[default]
    Modifies,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ParamUse {
    pub is_modified: bool,
    pub is_kept: bool,
    /// Whether the result may be this very argument.
    pub is_returned: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gives {
    /// A part or a peer of the receiver.
    #[default]
    Part,
    Fresh,
    Immutable,
    /// Of the receiver, or for a static method of the argument that it keeps.
    View,
    ReadOnlyView,
}

/// The model as files, to stand in for a JDK that is not there.
pub(crate) fn signatures() -> Vec<NewFile> {
    let of_jdk = builtin::FILES.iter().filter(|(package, _)| package.starts_with("java."));
    of_jdk
        .map(|&(package, text)| NewFile {
            path: PathBuf::from(format!("<model>/{package}.astub")),
            text: text.into(),
            role: Role::Signatures,
        })
        .collect()
}

/// Each package is parsed when it is first needed.
fn builtin_stubs(package: &str) -> Option<&'static Stubs> {
    static PARSED: [OnceLock<Stubs>; builtin::FILES.len()] = [const { OnceLock::new() }; builtin::FILES.len()];
    let index = builtin::FILES.iter().position(|&(name, _)| name == package)?;
    Some(PARSED[index].get_or_init(|| stub::read(&tenure_syntax::parse(builtin::FILES[index].1, ""))))
}

#[salsa::tracked]
fn user_stubs(db: &dyn Db) -> FxHashMap<Name, Vec<StubClass>> {
    let mut classes = FxHashMap::<Name, Vec<StubClass>>::default();
    for file in Settings::get(db).stubs(db) {
        for (name, class) in stub::read(&tenure_syntax::parse(&file.text, "")) {
            classes.entry(name).or_default().push(class);
        }
    }
    classes
}

/// What is said of `class`: by the user first, then by the built-in model.
fn entries(db: &dyn Db, class: ClassId) -> impl Iterator<Item = &StubClass> {
    let name = Name::new(class.binary_name());
    user_stubs(db)
        .get(&name)
        .into_iter()
        .flatten()
        .chain(builtin_stubs(class.package()).and_then(|stubs| stubs.get(&name)))
}

fn listed(db: &dyn Db, method: &Method) -> Option<Behaviour> {
    let is_value = values::is_marked_value(db, method.id.class);
    entries(db, method.id.class).find_map(|class| class.behaviour(db, method, is_value))
}

/// The entry for `method` or for the nearest method that it overrides, else what its class's mark implies.
fn inherited(db: &dyn Db, method: &Method) -> Option<Behaviour> {
    let class = method.id.class;
    let mut chain = vec![method];
    let mut next = 0;
    while let Some(&current) = chain.get(next) {
        if let Some(behaviour) = listed(db, current) {
            return Some(behaviour);
        }
        for pair in overrides(db, current.id.class).iter().filter(|pair| pair.method.id == current.id) {
            if chain.iter().all(|known| known.id != pair.overridden.id) {
                chain.push(&pair.overridden);
            }
        }
        next += 1;
    }
    let is_harmless = values::is_marked_value(db, class)
        || chain.iter().any(|each| entries(db, each.id.class).any(|class| class.is_pure));
    is_harmless.then(|| Behaviour::harmless(method.params.len()))
}

#[salsa::tracked(returns(as_ref))]
fn modelled_behaviour(db: &dyn Db, id: MethodId, _: ()) -> Option<Behaviour> {
    inherited(db, id.get(db)?)
}

/// What the model says of a method, be it a library's or one in the workspace that overrides a library's.
pub fn modelled(db: &dyn Db, method: MethodId) -> Option<&Behaviour> {
    modelled_behaviour(db, method, ())
}

/// Whether the model speaks of this very class, which it does for the JDK's own sources too.
pub fn has_entry(db: &dyn Db, class: ClassId) -> bool {
    entries(db, class).next().is_some()
}

/// What a call does to a library method: what the model says, or else the paper's default.
pub fn behaviour(db: &dyn Db, method: &Method) -> Behaviour {
    let kept = ParamUse { is_kept: true, ..ParamUse::default() };
    modelled(db, method.id)
        .cloned()
        .unwrap_or_else(|| Behaviour { params: vec![kept; method.params.len()].into(), ..Behaviour::default() })
}

impl Behaviour {
    /// Changes nothing, keeps nothing, and gives a fresh result.
    pub fn harmless(params: usize) -> Behaviour {
        let params = vec![ParamUse::default(); params].into();
        Behaviour { receiver: ReceiverUse::Reads, has_effect: false, params, result: Gives::Fresh, is_modelled: true }
    }
}
