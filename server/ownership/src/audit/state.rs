//! What each variable may hold at one point of a body.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenure_java::flow::{FlowId, LocalId};
use tenure_java::{FieldId, MethodId};

use super::conditions::Flags;

/// A variable with more origins keeps the first, and a body with more variables does not follow the later ones.
const MAX_ORIGINS: usize = 32;
const MAX_VARIABLES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum From {
    /// A field of `this`, or of an enclosing instance.
    OwnField(FieldId),
    Param(MethodId, u16),
    Result {
        method: MethodId,
        of_this: bool,
    },
    /// What has been passed to another object's method.
    Given(MethodId, u16),
    /// A new object that can be changed.
    New,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    pub from: From,
    /// The call, the allocation, or the store that filled the field; `None` for what was there on entry.
    pub at: Option<FlowId>,
    /// Whether this is a live view of the object, such as its `keySet()`.
    pub is_view: bool,
    /// The flags without which the object does not get here.
    pub needs: Flags,
}

impl Origin {
    pub fn new(from: From, at: Option<FlowId>) -> Origin {
        Origin { from, at, is_view: false, needs: Flags::default() }
    }

    fn is_same_object(&self, other: &Origin) -> bool {
        (self.from, self.at, self.is_view) == (other.from, other.at, other.is_view)
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Origins(Rc<[Origin]>);

impl FromIterator<Origin> for Origins {
    fn from_iter<I: IntoIterator<Item = Origin>>(origins: I) -> Origins {
        let mut all: Vec<Origin> = Vec::new();
        for origin in origins {
            match all.iter().position(|known| known.is_same_object(&origin)) {
                Some(known) => all[known].needs = all[known].needs.or(origin.needs),
                None if all.len() < MAX_ORIGINS => all.push(origin),
                None => {}
            }
        }
        if all.is_empty() { Origins::default() } else { Origins(all.into()) }
    }
}

impl Origins {
    pub fn iter(&self) -> impl Iterator<Item = Origin> {
        self.0.iter().copied()
    }

    pub fn under(&self, flags: Flags) -> impl Iterator<Item = Origin> {
        let possible = self.iter().filter(move |origin| origin.needs.allows(flags));
        possible.map(move |origin| Origin { needs: origin.needs.and(flags), ..origin })
    }

    pub fn with(&self, origin: Origin) -> Origins {
        self.iter().chain([origin]).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    Local(LocalId),
    OwnField(FieldId),
    /// What a store put in a field, until another replaces it.
    Stored(FieldId, FlowId),
    /// What a `return` gives, until the method is left.
    Returned(FlowId),
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub variables: FxHashMap<Variable, Origins>,
    pub flags: Flags,
    /// After a jump, where no path leads.
    pub is_dead: bool,
}

impl State {
    pub fn dead() -> State {
        State { is_dead: true, ..State::default() }
    }

    pub fn get(&self, variable: Variable) -> Origins {
        match (self.variables.get(&variable), variable) {
            (Some(origins), _) => origins.clone(),
            (None, Variable::OwnField(field)) => Origins::default().with(Origin::new(From::OwnField(field), None)),
            (None, _) => Origins::default(),
        }
    }

    pub fn set(&mut self, variable: Variable, origins: Origins) {
        if origins.0.is_empty() && !matches!(variable, Variable::OwnField(_)) {
            self.variables.remove(&variable);
        } else if self.variables.len() < MAX_VARIABLES || self.variables.contains_key(&variable) {
            self.variables.insert(variable, origins);
        }
    }

    /// Takes in another path that leads here.
    pub fn join(&mut self, other: &State) {
        if self.is_dead {
            *self = other.clone();
        } else if !other.is_dead {
            let only_theirs = other.variables.keys().filter(|variable| !self.variables.contains_key(variable));
            for variable in self.variables.keys().chain(only_theirs).copied().collect::<Vec<_>>() {
                let (ours, theirs) = (self.get(variable), other.get(variable));
                if ours != theirs {
                    self.set(variable, ours.under(self.flags).chain(theirs.under(other.flags)).collect());
                }
            }
            self.flags = self.flags.or(other.flags);
        }
    }

    /// Whatever may be the same object as `value` is now known as `alias` too.
    pub fn share(&mut self, value: &Origins, alias: Origin) {
        for (variable, held) in &mut self.variables {
            let is_same = held.iter().any(|origin| value.iter().any(|other| other.is_same_object(&origin)));
            if is_same && matches!(variable, Variable::Local(_) | Variable::OwnField(_)) {
                *held = held.with(alias);
            }
        }
    }

    /// `variable` is not the same object as `other`, as after the test of a copy on write.
    pub fn tell_apart(&mut self, variable: Variable, other: Variable) {
        if let [only] = *self.get(other).0 {
            self.set(variable, self.get(variable).iter().filter(|origin| !origin.is_same_object(&only)).collect());
        }
    }

    /// Nothing that was stored in the field earlier is still there.
    pub fn forget_stores(&mut self, field: FieldId) {
        self.variables.retain(|variable, _| !matches!(variable, Variable::Stored(of, _) if *of == field));
    }

    /// The field gets another object, so the old one is no longer its state.
    pub fn replace(&mut self, field: FieldId) {
        self.forget_stores(field);
        for held in self.variables.values_mut() {
            if held.iter().any(|origin| origin.from == From::OwnField(field)) {
                *held = held.iter().filter(|origin| origin.from != From::OwnField(field)).collect();
            }
        }
    }
}
