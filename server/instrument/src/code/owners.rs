//! Java expressions for owners.

use tenure_java::flow::{FlowId, LocalId, Op};
use tenure_java::{ClassId, Db, Place};
use tenure_ownership::parametric::runtime::{Owner, class_owners};

use super::frames::Keeping;
use super::{Refusal, Translation};
use crate::spelling::{OWN_OWNERS, class_key, class_name, owner_parameter};

/// Where a formal of `class` is in a record of owners, which starts with the first owner.
pub fn position(db: &dyn Db, class: ClassId, slot: usize) -> usize {
    let owners = class_owners(db, class);
    match owners.formals.iter().position(|&formal| formal == owners.first) {
        Some(first) if first == slot => 0,
        Some(first) if first < slot => slot,
        _ => slot + 1,
    }
}

fn select(db: &dyn Db, record: String, class: ClassId, slot: usize) -> String {
    match position(db, class, slot) {
        0 => format!("{record}.owner()"),
        index => format!("{record}.owner({}, {index})", class_key(class)),
    }
}

impl Translation<'_, '_> {
    /// The name of a local. The parameters of a method reference get names when it becomes a lambda.
    pub(super) fn local_name(&self, local: LocalId) -> String {
        let name = self.flows[local].name;
        if name.is_empty() { format!("tenure$arg{}", local.0) } else { name.to_string() }
    }

    /// Whether `at` lies in the `this(…)` or `super(…)` of a constructor of `class`, where there is no `this` yet.
    fn is_before_super(&self, class: ClassId, at: FlowId) -> bool {
        let mut frames = std::iter::successors(Some(&self.flows[self.flows[at].frame]), |frame| {
            frame.parent.map(|parent| &self.flows[parent])
        });
        let constructor = frames
            .find(|frame| frame.class == class)
            .and_then(|frame| frame.method.as_ref())
            .filter(|method| method.id.is_constructor());
        let written = constructor.and_then(|method| class.source(self.db)?.decl.method(method.id.key));
        written
            .and_then(|written| crate::classes::delegation(self.db, class, written))
            .is_some_and(|(call, _)| self.range(at).start < call.end)
    }

    pub(super) fn instance(&self, class: ClassId, at: FlowId) -> Result<String, Refusal> {
        let own = self.flows[self.flows[at].frame].class;
        match () {
            _ if self.is_before_super(class, at) => {
                Err("a use of `this` as an owner before the superclass's constructor has run".to_owned())
            }
            _ if class == own => Ok("this".to_owned()),
            _ if class_name(self.db, class).is_some() && own.enclosing(self.db).any(|around| around == class) => {
                Ok(format!("{}.this", class.simple_name()))
            }
            _ => Err(format!(
                "a use of the enclosing {} as an owner, since Java has no name for it here",
                class.simple_name()
            )),
        }
    }

    /// An expression with no effects for an object, if it has one at `at`.
    pub(super) fn object(&self, object: Owner, at: FlowId) -> Result<Option<String>, Refusal> {
        Ok(Some(match object {
            Owner::This(class) => self.instance(class, at)?,
            Owner::Local(local) => self.local_name(local),
            Owner::Arg(method, index) => {
                let declared = method
                    .class
                    .source(self.db)
                    .and_then(|source| Place::Param(method.key, index.into()).name(&source.decl));
                declared.ok_or("a use of a library's parameter as an owner")?.0.to_string()
            }
            Owner::Field(Owner::World, field) => {
                format!("{}.{}", class_name(self.db, field.class).unwrap_or_default(), field.name)
            }
            Owner::Field(holder, field) => {
                let holder = self.object(*holder, at)?.ok_or("a use of a field of an unnamed object as an owner")?;
                format!("{holder}.{}", field.name)
            }
            Owner::Value(flow) => match self.flows[flow].op {
                Op::This(class) => self.instance(
                    if self.span(flow).text(self.db).ends_with("super") {
                        self.flows[self.flows[flow].frame].class
                    } else {
                        class
                    },
                    at,
                )?,
                Op::Local(local) if self.still_holds(local, flow, at) => self.local_name(local),
                _ if self.bound_receiver(self.flows[at].frame) == Some(flow) => format!("tenure$receiver{}", flow.0),
                _ => return Ok(None),
            },
            _ => return Err("a check of the owner of a type variable, which is not recorded".to_owned()),
        }))
    }

    /// Whether a variable that was read at `read` has the same value when `at` has been evaluated.
    fn still_holds(&self, local: LocalId, read: FlowId, at: FlowId) -> bool {
        let assigns = |op: &Op| matches!(op, Op::Assign { local: assigned, declares: false, .. } if *assigned == local);
        let mut between = self.flows.flows[read.min(at).0 as usize..read.max(at).0 as usize].iter();
        // A later statement may be in a loop that assigns it afterwards.
        let is_one_expression = !self.edits.text
            [self.range(read.min(at)).start..self.range(read.max(at)).start.max(self.range(read.min(at)).start)]
            .contains(';');
        let is_constant = !self.flows.flows.iter().any(|flow| assigns(&flow.op));
        is_constant
            || is_one_expression
                && self.flows[read].frame == self.flows[at].frame
                && !between.any(|flow| assigns(&flow.op))
    }

    /// Calls `function` of the runtime on an object, through a temporary if need be.
    fn through(&mut self, function: &str, keeping: Keeping, object: Owner, at: FlowId) -> Result<String, Refusal> {
        match (self.object(object, at)?, object) {
            (None, Owner::Value(flow)) => self.temporary(flow, keeping, at),
            (named, _) => Ok(format!("OwnerChecks.{function}({})", named.unwrap_or_default())),
        }
    }

    /// An expression for `owner` that can stand just after the flow `at`.
    pub(super) fn owner(&mut self, owner: Owner, at: FlowId) -> Result<String, Refusal> {
        Ok(match owner {
            Owner::World | Owner::Unstated => "OwnerChecks.WORLD".to_owned(),
            Owner::Free => "OwnerChecks.ANY".to_owned(),
            Owner::Unknown => return Err("an object or a call whose owner is `?`".to_owned()),
            Owner::MethodParam(method, index) => owner_parameter(self.db, method, index.into()),
            Owner::Param(class, slot) => {
                let record = match crate::classes::storage(self.db, class) {
                    crate::classes::Storage::Record if self.is_before_super(class, at) => {
                        format!("OwnerChecks.announced({})", class_key(class))
                    }
                    _ if self.is_before_super(class, at) => OWN_OWNERS.to_owned(),
                    _ => format!("OwnerChecks.of({})", self.instance(class, at)?),
                };
                select(self.db, record, class, slot.into())
            }
            Owner::Dependent(object, class, slot) => {
                select(self.db, self.through("of", Keeping::Owners, *object, at)?, class, slot.into())
            }
            object => self.through("self", Keeping::AsOwner, object, at)?,
        })
    }
}
