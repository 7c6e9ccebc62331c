//! What each kind of conflict says.

use tenure_java::flow::{FlowId, Op};
use tenure_java::{Place, Ty};
use tenure_solver::{Conflict, Set};

use super::trace::{Located, Origin, Tracer};
use crate::qualifiers::generate::Site;
use crate::qualifiers::rules::Rule;
use crate::qualifiers::unit::{Test, Why};
use crate::wording::{call_at, called, noun, quoted};
use crate::{Diagnostic, Discipline, Note};

struct Message<'a, 'db> {
    tracer: &'a Tracer<'db>,
    located: &'a Located<'db>,
    origin: Option<&'a Origin<'db>>,
    candidates: [Set; 3],
}

pub(super) fn diagnostic<'db>(
    tracer: &mut Tracer<'db>,
    conflict: &Conflict,
    located: &Located<'_>,
    origin: Option<&Origin<'db>>,
) -> Diagnostic {
    let invariance =
        tracer.generated(located.unit).invariances.iter().find(|&&(index, ..)| index == located.index).copied();
    let located = tracer.locate(conflict.constraint).expect("it was located before");
    let message = Message { tracer, located: &located, origin, candidates: conflict.candidates };
    let mut diagnostic = match (located.constraint.why, located.constraint.test) {
        (Why::Cast, _) => message.unchecked_cast(),
        (_, Test::Rule(Rule::OfClass)) => message.of_class(),
        (Why::Nesting, Test::Among(_)) => message.of_class(),
        (_, Test::Rule(Rule::Adapt | Rule::AdaptParam | Rule::AdaptStore)) if message.is_undefined() => {
            message.owned_access()
        }
        (Why::Modify | Why::ModifyArgument, _) => message.write(),
        (Why::Publish, _) => message.static_leak(),
        (Why::StaticStore, _) if origin.is_some_and(|origin| origin.is_owned || &*origin.mark.name == "Any") => {
            message.static_leak()
        }
        (Why::Pass | Why::Store, _) if message.has_static_target() => message.static_leak(),
        (Why::Override, _) => message.override_mismatch(),
        (Why::Nesting | Why::Bound, _) => message.ill_formed(),
        (Why::Construct, _) => message.construction(),
        _ => message.mismatch(),
    };
    if let Some((_, class, place)) = invariance {
        let part =
            if let Place::Field(name) = place { format!("its field `{name}`") } else { "its supertype".to_owned() };
        diagnostic.help = Some(format!(
            "the type argument of `{}` cannot vary, because {part} can still be changed through a read-only reference",
            class.simple_name()
        ));
        diagnostic.route.extend(
            class.name_span(tracer.db, place).map(|at| Note { at, message: "this forbids covariance".to_owned() }),
        );
    }
    diagnostic
}

impl Message<'_, '_> {
    fn error(&self, code: &'static str, message: String) -> Diagnostic {
        Diagnostic::error(code, self.located.at, message)
    }

    fn words(&self, place: usize) -> String {
        self.tracer.rules.words(self.candidates[place].first().unwrap_or_default())
    }

    /// What the value is and what is needed.
    fn sides(&self) -> (String, String) {
        match self.located.constraint.test {
            Test::Among(wanted) => (self.tracer.rules.words(wanted.first().unwrap_or_default()), self.words(2)),
            Test::Rule(
                Rule::Argument | Rule::Adapt | Rule::AdaptParam | Rule::AdaptStore | Rule::AdaptOwn | Rule::AdaptOuter,
            ) => (self.words(1), self.words(2)),
            _ => (self.words(0), self.words(2)),
        }
    }

    fn is_undefined(&self) -> bool {
        self.tracer.discipline != Discipline::Universe
            && self.origin.is_some_and(|origin| origin.is_owned)
            && self.located.flow.is_some()
    }

    fn has_static_target(&self) -> bool {
        let landmarks = self.tracer.rules.landmarks();
        self.tracer.discipline == Discipline::Universe
            && self.candidates[2] == Set::of(landmarks.world)
            && self.origin.is_some_and(|origin| origin.is_owned)
    }

    fn is_on_exception(&self) -> bool {
        let call = self.located.flow.and_then(|(_, flows, flow)| call_at(flows, flow));
        call.is_some_and(|call| crate::model::is_exception(self.tracer.db, call.method.id.class))
    }

    fn owner(&self) -> &'static str {
        self.origin.map_or("another object", |origin| origin.class.simple_name())
    }

    fn callee(&self) -> Option<String> {
        self.located.flow.and_then(|(_, flows, flow)| call_at(flows, flow)).map(|call| called(&call.method))
    }

    /// The value that is passed, stored or returned; or, for a change, the object that is changed.
    fn subject(&self) -> Option<FlowId> {
        let (_, flows, flow) = self.located.flow?;
        let is_receiver = matches!(self.located.constraint.why, Why::Modify | Why::Publish);
        match (&flows[flow].op, self.located.site) {
            (_, Site::Argument(_, index)) => call_at(flows, flow)?.args.get(usize::from(index)).copied(),
            (Op::Call(call), _) if is_receiver => call.receiver,
            (Op::Write(access, _), _) if is_receiver => access.receiver,
            (Op::WriteElement { array, .. }, _) if is_receiver => Some(*array),
            (
                Op::Assign { value, .. }
                | Op::Write(_, value)
                | Op::WriteElement { value, .. }
                | Op::Return(value)
                | Op::Cast { value, .. },
                _,
            ) => Some(*value),
            _ => Some(flow),
        }
    }

    fn noun(&self) -> String {
        noun(
            self.tracer.db,
            self.located.flow.zip(self.subject()).map_or_else(Ty::object, |((_, flows, _), subject)| flows[subject].ty),
        )
    }

    fn named_subject(&self) -> String {
        self.located
            .flow
            .zip(self.subject())
            .and_then(|((body, ..), subject)| quoted(self.tracer.db, body, subject))
            .unwrap_or_else(|| "this value".to_owned())
    }

    fn write(&self) -> Diagnostic {
        let action = match self.located.flow.map(|(_, flows, flow)| &flows[flow].op) {
            Some(Op::Write(access, _)) => format!("assigning `{}`", access.field.id.name),
            _ => self.callee().unwrap_or_else(|| "this assignment".to_owned()),
        };
        self.change(&format!("{action} changes"))
    }

    fn change(&self, action: &str) -> Diagnostic {
        let (noun, owner) = (self.noun(), self.owner());
        let code = if self.tracer.discipline == Discipline::Oigj { "readonly-write" } else { "foreign-write" };
        match self.origin {
            Some(origin)
                if origin.is_owned && &*origin.mark.name != "I" && self.tracer.discipline == Discipline::Universe
                    || &*origin.mark.name == "Modifier" =>
            {
                self.error(code, format!("{action} {noun} that `{owner}` owns"))
                    .labelled(format!("only the `{owner}` that owns it may change it"))
                    .with_help(format!("add a method to `{owner}` that makes the change, or return a copy"))
            }
            Some(origin) if self.tracer.discipline == Discipline::Universe && &*origin.mark.name != "Any" => self
                .error(code, format!("{action} {noun} whose owner is not known here"))
                .labelled("only its owner and its peers may change it")
                .with_help("objects with different owners meet on the way here; keep them in separate variables"),
            _ => {
                let is_immutable = self.origin.is_some_and(|origin| &*origin.mark.name == "Immutable");
                let state = if is_immutable { "that is immutable" } else { "through a read-only reference" };
                self.error(code, format!("{action} {noun} {state}"))
                    .labelled("it may only be read here")
                    .with_help("change a copy, or loosen the annotation that forbids it")
            }
        }
    }

    fn static_leak(&self) -> Diagnostic {
        let whose = if self.origin.is_some_and(|origin| origin.is_owned) {
            format!("that `{}` owns", self.owner())
        } else {
            "that may have an owner".to_owned()
        };
        let noun = self.noun();
        let message = match (self.located.constraint.why, self.callee()) {
            (Why::Publish, Some(callee)) => format!("{callee} stores {noun} {whose} in a static field"),
            (_, Some(callee)) if self.is_on_exception() => {
                format!("{callee} puts {noun} {whose} in an exception, which anyone may catch")
            }
            _ => format!("{noun} {whose} is stored where a static field reaches it"),
        };
        let or_read_only = if self.tracer.discipline == Discipline::Universe {
            ", or declare the field `@Any` so that it can only be read"
        } else {
            ""
        };
        self.error("static-leak", message)
            .labelled("anyone can get at it from there")
            .with_help(format!("store a copy{or_read_only}"))
    }

    fn owned_access(&self) -> Diagnostic {
        let (member, verb) = match self.located.flow.map(|(_, flows, flow)| &flows[flow].op) {
            Some(Op::Read(access) | Op::Write(access, _)) => (format!("`{}`", access.field.id.name), "holds"),
            _ => (
                self.callee().unwrap_or_default(),
                if self.located.constraint.why == Why::Pass { "takes" } else { "gives" },
            ),
        };
        let owner = self.owner();
        self.error("owned-access", format!("{member} {verb} an object that belongs inside another `{owner}`"))
            .labelled(format!("only that `{owner}` may use it this way, through `this`"))
            .with_help(format!("add a method to `{owner}` that does the work, or pass a copy"))
    }

    fn unchecked_cast(&self) -> Diagnostic {
        let (value, claimed) = self.sides();
        Diagnostic::warning("unchecked-cast", self.located.at, format!("nothing checks that the object is {claimed}"))
            .labelled(format!("as far as is known, it is {value}"))
            .with_help("if it is, suppress this warning; if not, remove the annotation from the cast")
    }

    fn override_mismatch(&self) -> Diagnostic {
        let Site::Override { place, overridden, .. } = self.located.site else { return self.mismatch() };
        let ((value, needed), method) =
            (self.sides(), format!("`{}.{}`", overridden.class.simple_name(), overridden.name()));
        let message = match place {
            Place::Param(..) => {
                format!("{method} takes an object that is {value}, but this override needs one that is {needed}")
            }
            Place::Receiver(_) => {
                format!("{method} may be called on an object that this override could not be called on")
            }
            _ => format!("{method} gives an object that is {needed}, but this override gives one that is {value}"),
        };
        let mut diagnostic =
            self.error("override-mismatch", message).with_help("give both methods the same annotation");
        let declared = overridden.class.name_span(self.tracer.db, Place::Method(overridden.key));
        diagnostic.route.extend(declared.map(|at| Note { at, message: "the overridden method".to_owned() }));
        diagnostic
    }

    fn ill_formed(&self) -> Diagnostic {
        let (first, second) = self.sides();
        if self.located.constraint.why == Why::Bound {
            let message = format!("the type argument is {first}, but its bound asks for one that is {second}");
            return self
                .error("bad-type-argument", message)
                .with_help("widen the bound of the type variable, or change the argument");
        }
        self.error(
            "bad-type-argument",
            format!("the container is {first}, so it cannot hold objects that are {second}"),
        )
        .with_help("a container must lie inside the owner of what it holds; give it that owner too")
    }

    fn of_class(&self) -> Diagnostic {
        let message = match (self.tracer.discipline, self.located.site) {
            (Discipline::Oigj, Site::Place(_, Place::Receiver(_))) => {
                format!("`{}` is `@Immutable`, so its methods cannot ask for a mutable receiver", self.owner())
            }
            (Discipline::Oigj, _) => {
                format!("every instance of this class is immutable, but this one would be {}", self.words(2))
            }
            _ => format!("every instance of this class belongs to the root, but this one would be {}", self.words(2)),
        };
        self.error("owner-mismatch", message)
    }

    fn construction(&self) -> Diagnostic {
        let callee = self.callee().unwrap_or_else(|| "the constructor".to_owned());
        match self.located.constraint.test {
            Test::Rule(Rule::Constructs) => self
                .error("readonly-write", format!("{callee} needs a mutable object, but this one is {}", self.words(0)))
                .with_help("the constructor lets `this` escape or calls a `@Mutable` method; make that method `@AssignsFields`"),
            _ if self.tracer.discipline == Discipline::Oigj => self.error("readonly-write", format!("{callee} makes an object that changes its enclosing object, which is read-only here")),
            _ => self.error("owner-mismatch", format!("{callee} makes an object that mixes itself with what its enclosing object owns, so it must be owned too")),
        }
    }

    fn mismatch(&self) -> Diagnostic {
        let (value, needed) = self.sides();
        let modifiable = self.tracer.rules.landmarks().modifiable;
        let (callee, subject) = (self.callee(), self.named_subject());
        let is_nested = matches!(
            self.located.constraint.test,
            Test::Rule(Rule::Argument | Rule::InvariantArgument | Rule::FunctionArgument)
        );
        let is_read_only = !is_nested && !self.candidates[0].meets(modifiable) && self.candidates[2].meets(modifiable);
        if let (Why::Pass, Some(callee), true) = (self.located.constraint.why, &callee, is_read_only) {
            return self.change(&format!("{callee} may change or keep its argument,"));
        }
        let target = match (self.located.flow.map(|(_, flows, flow)| (flows, &flows[flow].op)), callee) {
            (Some((flows, &Op::Assign { local, .. })), _) => format!("`{}` holds", flows[local].name),
            (Some((_, Op::Write(access, _))), _) => format!("`{}` holds", access.field.id.name),
            (Some((_, Op::Return(_))), _) => "the method returns".to_owned(),
            (_, Some(callee)) if self.located.constraint.why == Why::Pass => format!("{callee} takes"),
            _ => "this place holds".to_owned(),
        };
        let is_unnameable = self
            .tracer
            .rules
            .spelling(self.candidates[2].first().unwrap_or_default(), crate::qualifiers::rules::Role::Local)
            .is_empty();
        let message = match () {
            _ if self.located.constraint.why == Why::Frozen => {
                format!("{subject} is {value}, but it is used as one that is {needed}")
            }
            _ if is_unnameable && !self.candidates[2].meets(modifiable) && self.located.constraint.why == Why::Pass => {
                let message =
                    format!("{target} {subject} to keep as what a `{}` owns, but it has another owner", self.owner());
                return self.error("owner-mismatch", message).with_help("store a copy where it is kept");
            }
            _ if is_unnameable && !self.candidates[2].meets(modifiable) => {
                format!("{target} only what another `{}` owns, and {subject} is not known to be that", self.owner())
            }
            _ if is_nested => format!("the elements of {subject} are {value}, but {target} ones that are {needed}"),
            _ => format!("{subject} is {value}, but {target} an object that is {needed}"),
        };
        self.error("owner-mismatch", message)
            .with_help("an object keeps its owner for life; use a copy here, or change the annotation")
    }
}
