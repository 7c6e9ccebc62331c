//! Calls that the model describes.

use tenure_java::flow::Call;
use tenure_java::{ClassId, Db, Method, Ty, TyKind, functional_method, is_subclass};
use tenure_syntax::name;

use super::compile::Compiler;
use super::program::{NOTHING, Node, Step};
use crate::model::{self, Gives, ReceiverUse};

/// `hashCode` may fill a cache and `next` may move a cursor, yet their contracts let any reader call them.
pub(crate) fn is_excused(db: &dyn Db, method: &Method) -> bool {
    let name = method.id.key.name;
    let is_of_object = [name!("hashCode"), name!("toString"), name!("equals")].contains(&name);
    let may_advance = [
        name!("next"),
        name!("hasNext"),
        name!("nextElement"),
        name!("hasMoreElements"),
        name!("tryAdvance"),
        name!("previous"),
    ]
    .contains(&name);
    (is_of_object || may_advance)
        && model::modelled(db, method.id).is_some_and(|behaviour| behaviour.receiver != ReceiverUse::Modifies)
}

fn mentions(ty: Ty, wanted: &impl Fn(Ty) -> bool) -> bool {
    match ty.kind() {
        TyKind::Var(_) => wanted(ty),
        TyKind::Class(_, args) => args.iter().any(|&arg| mentions(arg, wanted)),
        TyKind::Array(inner) | TyKind::Wildcard(Some((_, inner))) => mentions(inner, wanted),
        _ => false,
    }
}

fn is_variable(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Var(_))
}

impl Compiler<'_> {
    /// What type variables stand for moves as the signature allows; all else as the model says.
    pub(super) fn library_call(&mut self, call: &Call, receiver: Node, result: Node) {
        let (db, method) = (self.db, &*call.method);
        let behaviour = crate::qualifiers::behaviour_of(db, method);
        let params = self.params(call);
        let is_constructor = method.id.is_constructor();
        let stores = is_constructor || behaviour.receiver == ReceiverUse::Modifies;
        match behaviour.receiver {
            ReceiverUse::Modifies if !is_constructor => self.change(receiver),
            ReceiverUse::Advances if receiver != NOTHING => self.step(Step::Advance(receiver)),
            _ => {}
        }
        if behaviour.has_effect || !behaviour.is_modelled && method.is_static() {
            self.reach_outside();
        }
        let is_callback = |ty: Ty| {
            ty.as_class().is_some_and(|(class, _)| {
                functional_method(db, class).is_some() && class != ClassId::named(name!("java.lang.Iterable"))
            })
        };
        let mut elements = Vec::new();
        if receiver != NOTHING && (result != NOTHING || method.params.iter().any(|&param| is_callback(param))) {
            let element = self.node();
            self.load(element, receiver);
            // The entries of a map are not told from its keys and values.
            if is_subclass(db, method.id.class, ClassId::named(name!("java.util.Map$Entry"))) {
                self.copy(element, receiver);
            }
            elements.push((element, method.id.class.this_type(db)));
        }
        let given = || {
            params
                .iter()
                .copied()
                .zip(method.params.iter().copied())
                .zip(&behaviour.params)
                .filter(|((arg, _), _)| *arg != NOTHING)
        };
        for ((arg, ty), used) in given() {
            if used.is_modified || !behaviour.is_modelled {
                self.change(arg);
            }
            if used.is_returned {
                self.copy(result, arg);
            }
            let element = if is_variable(ty) || !ty.has_var() { arg } else { self.node() };
            if element != arg {
                self.load(element, arg);
            }
            if used.is_kept && !method.is_static() {
                self.hold(receiver, arg);
            } else if stores && ty.has_var() {
                self.hold(receiver, element);
            }
            elements.push((element, ty));
        }
        let related = |a: Ty, b: Ty| mentions(a, &|var| mentions(b, &|other| other == var));
        for ((callback, ty), _) in given().filter(|&((_, ty), _)| is_callback(ty)) {
            for &(element, _) in elements.iter().filter(|&&(_, from)| from != ty && related(from, ty)) {
                self.hold(callback, element);
            }
        }
        if result == NOTHING {
            return;
        }
        for &(element, _) in elements.iter().filter(|&&(_, from)| related(from, method.result)) {
            if is_variable(method.result) { self.copy(result, element) } else { self.hold(result, element) }
        }
        let viewed = if method.is_static() {
            given().find(|(_, used)| used.is_kept).map_or(NOTHING, |((arg, _), _)| arg)
        } else {
            receiver
        };
        match behaviour.result {
            _ if is_variable(method.result) || viewed == NOTHING => {}
            Gives::View => {
                self.alias(result, viewed);
                self.step(Step::View { to: result, of: viewed });
            }
            Gives::Part => self.load(result, viewed),
            Gives::Fresh | Gives::Immutable | Gives::ReadOnlyView => {}
        }
    }
}
