//! Which methods are pure, and why another is not.

use tenure_java::{Db, File, MethodId, classes_in};
use tenure_syntax::decl::Origin;

use super::code::overriders_in;
use super::{Purity, first_impurity, is_written_pure};
use crate::{Note, Proposal, Slot, SlotKind, Target};

pub(crate) fn pure_methods(db: &dyn Db, file: File) -> Vec<Slot> {
    let (mut found, mut purity) = (Vec::new(), Purity::new(db));
    for &class in classes_in(db, file) {
        for decl in class.source(db).iter().flat_map(|source| &source.decl.methods) {
            let id = MethodId { class, key: decl.key };
            let is_pure =
                decl.result.is_some() && decl.origin == Origin::Written && purity.summary(id, false).is_pure();
            let Some((whole, at)) =
                is_pure.then(|| class.span(db, decl.span).zip(class.span(db, decl.name_span))).flatten()
            else {
                continue;
            };
            let is_written = is_written_pure(db, id);
            let proposal = Proposal {
                target: Target::Declaration { whole, name: at },
                annotation: "Pure",
                argument: None,
                replaces: None,
            };
            found.push(Slot {
                kind: SlotKind::Declaration,
                name: decl.key.name.to_string(),
                at,
                qualifier: "Pure".to_owned(),
                is_written,
                proposals: (!is_written).then_some(proposal).into_iter().collect(),
                differs_from_default: false,
                is_notable: true,
            });
        }
    }
    found
}

/// A sentence on the purity of a method of the workspace, and the place that spoils it.
pub(crate) fn describe(db: &dyn Db, method: MethodId) -> Option<(String, Option<Note>)> {
    let mut purity = Purity::new(db);
    let (summary, name) = (purity.of_source(method)?, method.name());
    if summary.is_pure() {
        return Some((format!("`{name}()` is pure: it changes nothing that existed before the call."), None));
    }
    let of_receiver = summary.changes_param(0);
    let overriders = overriders_in(db, method.class.outline(db).file?).get(&method).into_iter().flatten();
    let overriders = overriders.filter(|&&each| !purity.summary(each, false).is_pure());
    let cause = [&method].into_iter().chain(overriders.take(4)).find_map(|&each| first_impurity(db, each, of_receiver));
    let sentence = if of_receiver {
        "changes the object that it is called on"
    } else {
        "is not pure, but does not change the object that it is called on"
    };
    Some((format!("`{name}()` {sentence}."), cause))
}
