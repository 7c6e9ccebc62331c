//! New objects record their owners, and calls pass theirs.

use tenure_java::ClassId;
use tenure_java::flow::{FlowId, New, Op};
use tenure_ownership::parametric::runtime::{Check, Kind, Owner, Test, class_owners, owner_parameter_count};

use super::{Refusal, Translation};
use crate::classes::{Storage, owner_parameters_go_first, storage};
use crate::spelling::{class_key, literal, type_name};

fn substitute(owner: Owner, formals: &[Owner], actuals: &[Owner]) -> Owner {
    match (formals.iter().zip(actuals).find(|(formal, _)| **formal == owner), owner) {
        (Some((_, &actual)), _) => actual,
        (None, Owner::Field(holder, field)) => Owner::Field(substitute(*holder, formals, actuals).interned(), field),
        _ => owner,
    }
}

/// The owners of a type in the order of a record, the first owner first.
fn in_order(db: &dyn tenure_java::Db, class: ClassId, actuals: &[Owner]) -> Vec<Owner> {
    let declared = class_owners(db, class);
    let others = declared
        .formals
        .iter()
        .zip(actuals)
        .filter(|(formal, _)| **formal != declared.first)
        .map(|(_, &actual)| actual);
    [substitute(declared.first, &declared.formals, actuals)].into_iter().chain(others).collect()
}

/// A bare library type has the owner of its type variable, and is left unrecorded like any other bare one.
fn is_worlds(owner: Owner) -> bool {
    matches!(owner, Owner::World | Owner::Unstated | Owner::OfVariable(_))
}

impl Translation<'_, '_> {
    fn record(&mut self, name: String, supertypes: &str, owners: &[Owner], flow: FlowId) -> Result<String, Refusal> {
        let known = |owner| {
            if is_worlds(owner) {
                Owner::World
            } else if owner == Owner::Unknown {
                Owner::Free
            } else {
                owner
            }
        };
        let is_short = owners.len() <= 2 && owners[0].is_object();
        let object = if is_short { self.object(owners[0], flow)? } else { None };
        let function = if object.is_some() { "within" } else { "at" };
        let first = object.map_or_else(|| self.owner(known(owners[0]), flow), Ok);
        let others: Result<Vec<String>, _> = owners[1..].iter().map(|&owner| self.owner(known(owner), flow)).collect();
        let others = if owners.len() == 1 { "null".to_owned() } else { others?.join(", ") };
        // Expressions that start at one place are told apart by their flows.
        let site = literal(&format!("{}#{}", self.edits.place_name(self.span(flow)), flow.0));
        Ok(format!("OwnerChecks.{function}({name}, {site}, {}, {}, {others})", literal(supertypes), first?))
    }

    fn record_of_class(&mut self, class: ClassId, actuals: &[Owner], flow: FlowId) -> Result<String, Refusal> {
        let (declared, mut owners, mut supertypes) =
            (class_owners(self.db, class), in_order(self.db, class, actuals), String::new());
        for (ancestor, inherited) in &declared.ancestors {
            supertypes += &format!(";{}=", ancestor.binary_name());
            let inherited: Vec<_> =
                inherited.iter().map(|&owner| substitute(owner, &declared.formals, actuals)).collect();
            for owner in in_order(self.db, *ancestor, &inherited) {
                supertypes.push(match owners.iter().position(|&own| own == owner) {
                    Some(index) => char::from(b'0' + index as u8),
                    None if owner == Owner::World => '*',
                    None if !owner.is_computable() || owner.root() == Owner::This(class) => '+',
                    None => (char::from(b'0' + owners.len() as u8), owners.push(owner)).0,
                });
            }
        }
        self.record(class_key(class), &supertypes, &owners, flow)
    }

    /// `value`, once the nestings that `flow` needs have been checked.
    fn nested(
        &mut self,
        mut value: (String, String),
        flow: FlowId,
        nestings: &[&Check],
    ) -> Result<(String, String), Refusal> {
        for check in nestings.iter().filter(|check| check.value == Some(flow)) {
            if let Test::Nests(fact) = check.test {
                let (inner, outer) = (self.owner(fact.inner, flow)?, self.owner(fact.outer, flow)?);
                value = (
                    format!("OwnerChecks.nest({}", value.0),
                    format!("{}, {inner}, {outer}, {}, {})", value.1, fact.holds, self.edits.place(self.span(flow))),
                );
            }
        }
        Ok(value)
    }

    pub(super) fn allocation(&mut self, flow: FlowId, owners: &[Owner], nestings: &[&Check]) -> Result<(), Refusal> {
        let (ty, flows) = (self.flows[flow].ty, self.flows);
        match (&flows[flow].op, ty.as_class()) {
            (Op::New(new), Some((class, _))) => self.new_object(flow, new, class, owners, nestings),
            (Op::Lambda { implements, .. }, Some((class, _))) => {
                if implements.as_ref().is_some_and(|method| owner_parameters_go_first(self.db, method.id).is_some()) {
                    return Err(
                        "a lambda for a method that has owner parameters; an anonymous class can take them".to_owned()
                    );
                }
                if owners.iter().all(|&owner| is_worlds(owner) || owner == Owner::Unknown) {
                    return Ok(());
                }
                let witness = type_name(self.db, ty).map_or(String::new(), |name| format!("<{name}>"));
                let record = self.record_of_class(class, owners, flow)?;
                self.wrap(flow, (format!("OwnerChecks.{witness}ownLambda({record}, "), ")".to_owned()))
            }
            // The arrays that `int[]::new` makes are adopted when their owner is forgotten.
            (Op::NewArray { .. } | Op::CloneArray { .. }, _) if !self.is_reference(flows[flow].frame) => {
                let has_rows = matches!(&flows[flow].op, Op::NewArray { elements, .. } if elements.is_empty());
                let recorded = |(depth, owner): &(usize, &Owner)| {
                    (*depth == 0 || has_rows) && !is_worlds(**owner) && owner.is_computable()
                };
                for (depth, &owner) in owners.iter().enumerate().filter(recorded) {
                    let record = self.record(literal(&ty.to_string()), "", &[owner], flow)?;
                    match &flows[flow].op {
                        Op::CloneArray { .. } => {
                            self.wrap(flow, ("OwnerChecks.adopt(".to_owned(), format!(", {record})")))?
                        }
                        _ => self.wrap(flow, (format!("OwnerChecks.ownRows({record}, {depth}, "), ")".to_owned()))?,
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn new_object(
        &mut self,
        flow: FlowId,
        new: &New,
        class: ClassId,
        owners: &[Owner],
        nestings: &[&Check],
    ) -> Result<(), Refusal> {
        let storage = storage(self.db, class);
        let is_checked = nestings.iter().any(|check| check.value == Some(flow));
        if storage == Storage::None
            && !is_checked
            && (class_owners(self.db, class).kind == Kind::Value
                || in_order(self.db, class, owners).into_iter().all(is_worlds))
        {
            return Ok(());
        }
        let record = self.record_of_class(class, owners, flow)?;
        let (prefix, suffix) = self.nested((record, String::new()), flow, nestings)?;
        let record = prefix + &suffix;
        let announced = |claimant| format!("OwnerChecks.announce({}, {record})", class_key(claimant));
        let own = |record: String| (format!("OwnerChecks.own({record}, "), ")".to_owned());
        match (storage, new.anonymous) {
            (Storage::Inherited, _) => self.arguments.entry(flow).or_default().front.push(record),
            (Storage::Field(root), _) => self.arguments.entry(flow).or_default().front.push(announced(root)),
            (Storage::Record, _) => self.wrap(flow, own(announced(class)))?,
            (Storage::None, Some(anonymous)) => {
                let members =
                    anonymous.source(self.db).and_then(|source| anonymous.span(self.db, source.decl.body_span));
                let claim = format!(" {{{} }}", crate::classes::adoption_of_announced(anonymous));
                members
                    .into_iter()
                    .for_each(|members| self.edits.insert(members.span.start as usize + 1, claim.clone()));
                self.wrap(flow, own(announced(anonymous)))?;
            }
            (Storage::None, None) => self.wrap(flow, own(record))?,
        }
        Ok(())
    }

    pub(super) fn call(&mut self, flow: FlowId, owners: &[Owner], nestings: &[&Check]) -> Result<(), Refusal> {
        let flows = self.flows;
        let (call, nestings) = match &flows[flow].op {
            Op::Call(call) => (&**call, nestings),
            Op::New(new) if let Some(call) = &new.constructor => (call, &[][..]),
            _ => return Ok(()),
        };
        let id = call.method.id;
        if call.is_exact && call.name.is_some() && &*id.key.name == "clone" && !id.class.outline(self.db).is_source {
            return self.wrap(flow, ("OwnerChecks.cloned(".to_owned(), ", this)".to_owned()));
        }
        let Some(go_first) = owner_parameters_go_first(self.db, id) else {
            if nestings.iter().all(|check| check.value != Some(flow)) {
                return Ok(());
            }
            let is_plain =
                |&operand: &FlowId| self.is_expression(operand) && !matches!(flows[operand].op, Op::Lambda { .. });
            let last = call
                .receiver
                .iter()
                .chain(&call.args)
                .copied()
                .rfind(is_plain)
                .ok_or("a check of a `@Where` in a call that has no operand")?;
            let wrapper = self.nested(Default::default(), flow, nestings)?;
            return self.wrap(last, wrapper);
        };
        let has_list = self.is_reference(flows[flow].frame)
            || crate::tokens::last_parentheses(self.edits.text, self.range(flow)).is_some();
        if !has_list || !id.is_constructor() && call.name.is_none() && !self.is_reference(flows[flow].frame) {
            return Err(format!("the implicit call of `{}()`, which has owner parameters", id.name()));
        }
        if go_first
            && owners.iter().any(|owner| matches!(owner.root(), Owner::Value(value) if Some(value) != call.receiver))
        {
            return Err(format!(
                "a call of `{}()` whose owners depend on an argument, since its last parameter is variadic",
                id.name()
            ));
        }
        let given =
            (0..owner_parameter_count(self.db, id)).map(|index| owners.get(index).copied().unwrap_or(Owner::Free));
        let mut owners: Vec<String> = given.map(|owner| self.owner(owner, flow)).collect::<Result<_, _>>()?;
        let (prefix, suffix) = self.nested((owners.pop().unwrap_or_default(), String::new()), flow, nestings)?;
        owners.push(prefix + &suffix);
        let arguments = self.arguments.entry(flow).or_default();
        if go_first { &mut arguments.front } else { &mut arguments.back }.extend(owners);
        Ok(())
    }

    /// What a library made has no record, so it gets one before it goes to a place whose owner is `?`.
    pub(super) fn adopt(&mut self, flow: FlowId, owner: Owner) {
        let name = literal(&self.flows[flow].ty.erased(self.db).to_string());
        let record = if owner == Owner::Free {
            Ok("OwnerChecks.VALUE".to_owned())
        } else {
            self.record(name, "", &[owner], flow)
        };
        if self.is_expression(flow) {
            self.attempt(flow, |code| code.wrap(flow, ("OwnerChecks.adopt(".to_owned(), format!(", {})", record?))));
        }
    }
}
