//! Owners and types in the user's words.

use tenure_java::flow::{FlowId, Op};
use tenure_java::{ClassId, Place, TyKind};
use tenure_syntax::Variance;

use super::{Target, Walker};
use crate::parametric::class::Kind;
use crate::parametric::finding::Anchor;
use crate::parametric::owner::{Head, Owner, Type};

impl Walker<'_> {
    /// An expression, as near as its flow tells.
    pub fn expression(&self, flow: FlowId) -> String {
        match &self.flows[flow].op {
            Op::This(class) => self.name(Owner::This(*class)),
            Op::Local(local) if !self.flows[*local].name.is_empty() => self.flows[*local].name.to_string(),
            Op::Read(access) => match access.receiver.map(|receiver| &self.flows[receiver].op) {
                Some(Op::Local(local)) => format!("{}.{}", self.flows[*local].name, access.field.id.name),
                _ => access.field.id.name.to_string(),
            },
            Op::Call(call) => format!("{}()", call.method.id.name()),
            Op::New(_) | Op::NewArray { .. } => format!("new {}", self.flows[flow].ty.erased(self.cx.db)),
            _ => format!("({}) …", self.flows[flow].ty.erased(self.cx.db)),
        }
    }

    pub fn name(&self, owner: Owner) -> String {
        self.name_in(owner, self.scope.class)
    }

    /// As the code of `from` would write it.
    pub fn name_in(&self, owner: Owner, from: ClassId) -> String {
        let (cx, db) = (self.cx, self.cx.db);
        let listed =
            |names: &[tenure_syntax::Name], at: u8| names.get(usize::from(at)).map_or("owner", |name| name.as_str());
        match self.resolve(owner) {
            Owner::World | Owner::Implicit(_) => "world".to_owned(),
            Owner::This(class) if class == from => "this".to_owned(),
            Owner::This(class) => format!("{}.this", class.simple_name()),
            param @ Owner::Param(class, at) => {
                let (name, own) = (listed(&cx.formals(class).names, at), cx.formals(from));
                let hides = own.kind == Kind::Parameterised
                    && own.names.iter().zip(&own.owners).any(|(own, &meant)| &**own == name && meant != param);
                if hides { format!("{}.this.{name}", class.simple_name()) } else { name.to_owned() }
            }
            Owner::MethodParam(method, at) => listed(&cx.signature(method).owner_params, at).to_owned(),
            Owner::OfVariable(variable) => format!("the owner of {variable}"),
            Owner::Arg(method, at) => {
                let declared =
                    method.class.source(db).and_then(|source| Place::Param(method.key, at.into()).name(&source.decl));
                declared.map_or_else(|| format!("argument {}", at + 1), |(name, _)| name.to_string())
            }
            Owner::Local(local) => {
                self.flows.locals.get(local.0 as usize).map_or("a variable".to_owned(), |local| local.name.to_string())
            }
            Owner::Field(Owner::This(_) | Owner::World, field) => field.name.to_string(),
            Owner::Field(holder, field) => format!("{}.{}", self.name_in(*holder, from), field.name),
            Owner::Value(flow) => self.expression(flow),
            Owner::Dependent(object, class, slot) => {
                format!("{}.{}", self.name_in(*object, from), self.slot_name(Head::Class(class), slot.into()))
            }
            Owner::Unknown
            | Owner::Unstated
            | Owner::Free
            | Owner::Hidden
            | Owner::Lost
            | Owner::Var(_)
            | Owner::Hole(_) => "?".to_owned(),
        }
    }

    /// An owner in a sentence.
    pub fn phrase(&self, owner: Owner) -> String {
        match self.resolve(owner) {
            Owner::OfVariable(variable) => format!("whatever owns a `{variable}`"),
            Owner::Lost | Owner::Hidden => "an object that cannot be named here".to_owned(),
            _ => format!("`{}`", self.name(owner)),
        }
    }

    pub fn slot_name(&self, head: Head, slot: usize) -> String {
        let Head::Class(class) = head else { return "owner".to_owned() };
        let formals = self.cx.formals(class);
        match (formals.names.get(slot), formals.owners.get(slot)) {
            (Some(name), _) => name.to_string(),
            (None, Some(&hidden)) => self.name_in(hidden, class),
            _ => "owner".to_owned(),
        }
    }

    pub fn spell(&self, ty: &Type) -> String {
        self.spell_in(ty, self.scope.class)
    }

    /// With an owner list wherever one could be written.
    pub fn spell_in(&self, ty: &Type, from: ClassId) -> String {
        let args: Vec<String> = ty.args.iter().map(|arg| self.spell_in(arg, from)).collect();
        let list = |count: usize| {
            let names: Vec<_> = ty.owners.iter().take(count).map(|&owner| self.name_in(owner, from)).collect();
            if names.is_empty() { String::new() } else { format!("/*<{}>*/", names.join(", ")) }
        };
        match ty.head {
            Head::Free | Head::Wildcard(None) => "?".to_owned(),
            Head::Variable(variable) => variable.to_string(),
            Head::Wildcard(Some(Variance::Extends)) => format!("? extends {}", args[0]),
            Head::Wildcard(Some(Variance::Super)) => format!("? super {}", args[0]),
            Head::Array if ty.args[0].head == Head::Free => format!("…[]{}", list(1)),
            Head::Array => format!("{}[]{}", args[0], list(1)),
            Head::Class(class) => {
                let own = &args[..args.len().min(class.outline(self.cx.db).own_params)];
                let args = if own.is_empty() { String::new() } else { format!("<{}>", own.join(", ")) };
                format!("{}{args}{}", class.simple_name(), list(self.cx.formals(class).names.len()))
            }
        }
    }

    /// A place in a sentence, and where it is declared.
    pub(super) fn target(&self, target: Target) -> (String, Option<Anchor>) {
        let declared = |class, place| Anchor::of_place(self.cx.db, class, place);
        match target {
            Target::Field(field) => {
                let is_static =
                    field.class.members(self.cx.db).field(field.name).is_some_and(|field| field.modifiers.is_static());
                (
                    format!("the {}field `{}`", if is_static { "static " } else { "" }, field.name),
                    declared(field.class, Place::Field(field.name)),
                )
            }
            Target::Param(method, _) | Target::StaticMethod(method) => {
                let place = if let Target::Param(_, at) = target {
                    Place::Param(method.key, at as u16)
                } else {
                    Place::Method(method.key)
                };
                (format!("`{}()`", method.name()), declared(method.class, place))
            }
            Target::Result(method) => {
                (format!("the result of `{}()`", method.name()), declared(method.class, Place::Result(method.key)))
            }
            Target::LambdaResult => ("the result of the lambda".to_owned(), None),
            Target::Local(local) => {
                (format!("`{}`", self.flows[local].name), Some(self.table.at(self.flows[local].span)))
            }
            Target::Element => ("an element of the array".to_owned(), None),
            Target::Copy => ("the copy".to_owned(), None),
            Target::Cast => ("the cast".to_owned(), None),
            Target::Outer(class) => (format!("the new `{}`", class.simple_name()), declared(class, Place::Class)),
            Target::Bound(variable) => {
                let at = if let TyKind::Var(var) = variable.kind() {
                    declared(var.class, Place::Bound(var.method, var.index))
                } else {
                    None
                };
                (format!("the bound of `{variable}`"), at)
            }
            Target::Override(method, place) => {
                (format!("`{}.{}()`", method.class.simple_name(), method.name()), declared(method.class, place))
            }
        }
    }

    /// The declaration that a value takes its owners from.
    pub(super) fn source(&self, value: FlowId) -> Option<(String, Option<Anchor>)> {
        match &self.flows[value].op {
            Op::Local(local) if self.flows[*local].name.is_empty() => None,
            Op::Local(local) => {
                let follows = self.flows[*local].is_final || !self.flows[*local].is_written;
                let initializer = self.initializers[local.0 as usize].filter(|&earlier| follows && earlier < value);
                let is_bare = self.flows.marks_on(tenure_java::flow::Marked::Local(*local)).next().is_none();
                let earlier = initializer
                    .filter(|_| is_bare)
                    .and_then(|earlier| tenure_syntax::with_stack(|| self.source(earlier)));
                earlier.or_else(|| Some(self.target(Target::Local(*local))))
            }
            Op::Read(access) => Some(self.target(Target::Field(access.field.id))),
            Op::Call(call) if call.method.id.class.outline(self.cx.db).is_source => {
                Some(self.target(Target::Result(call.method.id)))
            }
            Op::Cast { value, written: None } => self.source(*value),
            _ => None,
        }
    }

    /// Says what to write on `place` so that it takes values of this type with no check.
    pub(super) fn annotation_help(&self, place: &str, ty: &Type, holder: Option<FlowId>) -> String {
        let is_own = holder.is_some_and(|holder| matches!(self.flows[holder].op, Op::This(_)));
        let is_known = |&owner: &Owner| matches!(self.resolve(owner), Owner::World | Owner::This(_) | Owner::Param(..));
        if is_own && !ty.owners.is_empty() && ty.owners.iter().all(is_known) {
            format!("declare {place} as `{}` to remove the check", self.spell(ty))
        } else {
            format!("write the owners of {place} to remove the check")
        }
    }
}
