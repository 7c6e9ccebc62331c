//! The constraints of a call: TCALL, and what the library model adds.

use smallvec::SmallVec;
use tenure_java::flow::{Call, FlowId, Marked, Op};
use tenure_java::{Ty, TyKind};
use tenure_solver::Set;

use super::body::Walk;
use super::copies::levels_to_copy;
use super::shapes::{Library, Seeing, Substitution, View};
use super::{FREE, Shape, ShapeId, Site};
use crate::Discipline;
use crate::model::{Behaviour, Gives, ReceiverUse};
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slots::{Declared, Ownership, Signature, signature};
use crate::qualifiers::unit::{Doing, Guard, Why};

fn has_positions(declared: &Declared) -> bool {
    declared.owner != Ownership::None || declared.ty.has_var() || declared.args.iter().any(has_positions)
}

fn guard(call: &Call, does: Doing) -> Option<Guard> {
    Some(Guard { method: call.method.id, is_exact: call.is_exact && !call.method.id.is_constructor(), does })
}

impl<'db> Walk<'_, 'db> {
    /// `receiver` is `None` for a static method, and the new object for the constructor of a `new`.
    pub(super) fn call(&mut self, id: FlowId, call: &'db Call, receiver: Option<ShapeId>) -> ShapeId {
        let Some(signature) = signature(self.out.db, self.out.discipline, call.method.id) else { return FREE };
        let behaviour = signature.behaviour.as_ref();
        let receiver = receiver.unwrap_or(FREE);
        self.receive(call, signature, receiver);
        if !has_positions(&signature.result) && call.args.iter().all(|&arg| self.value(arg) == FREE) {
            return FREE;
        }
        let receiver =
            if call.method.is_static() { receiver } else { self.out.or_world(receiver, call.method.id.class) };
        let (view, term) = self.out.view_of(receiver, Rule::Adapt);
        let has_context = matches!(self.out.shape(receiver), Shape { term: None, own: None, .. });
        if let Some(context) = term.filter(|_| has_context && behaviour.is_none_or(|behaviour| !behaviour.is_modelled))
        {
            let known = self.out.landmarks.known_context;
            self.out.because(Why::Declaration, |out| {
                out.restrict(context, known, guard(call, Doing::ChangesArguments).filter(|_| behaviour.is_none()))
            });
        }
        self.out.at(Site::Flow(id), Why::Access);
        let (substitution, type_args) = self.substitution(id, call, signature, receiver);
        let outgoing = Seeing { view, receiver: term, substitution: &substitution, library: [Library::Nothing; 2] };
        let incoming = Seeing {
            view: if let View::Through(term, _) = view { View::Through(term, Rule::AdaptParam) } else { view },
            ..outgoing
        };
        let this = self.this_term(self.flows[id].frame);
        self.out.within_bounds(&type_args, &signature.bounds, incoming, this);
        let rule = match view {
            _ if has_context => Rule::PassStatic,
            View::Through(..) => Rule::Pass,
            _ => Rule::Subtype,
        };
        let returned = self.pass(id, call, signature, incoming, rule);
        self.out.at(Site::Flow(id), Why::Access);
        let result = match behaviour {
            Some(behaviour) => self.library_result(signature, behaviour, outgoing),
            None => self.own_result(call, signature, outgoing, has_context),
        };
        if let Some((argument, result)) = self.out.shape(returned).term.zip(self.out.shape(result).term) {
            self.out.at(Site::Flow(id), Why::Join).relate(Rule::Subtype, argument, result);
        }
        self.out.produced(result)
    }

    fn receive(&mut self, call: &Call, signature: &Signature, receiver: ShapeId) {
        let &Shape { term: Some(term), own, .. } = self.out.shape(receiver) else { return };
        let creates = call.receiver.is_none();
        self.out.why = if creates { Why::Construct } else { Why::Modify };
        match (signature.receiver, &signature.behaviour) {
            (Some(declared), _) => {
                let declared = self.out.add(declared);
                self.out.relate(
                    if creates {
                        Rule::Constructs
                    } else if own.is_some() {
                        Rule::ReceivesThis
                    } else {
                        Rule::Receives
                    },
                    term,
                    declared,
                );
            }
            _ if call.method.id.is_constructor() => {}
            (None, Some(behaviour)) if behaviour.receiver == ReceiverUse::Modifies => self.modify(receiver, None),
            (None, None) if !crate::purity::is_excused(self.out.db, &call.method) => {
                self.modify(receiver, guard(call, Doing::ChangesReceiver))
            }
            _ => {}
        }
        if signature.behaviour.is_none() && own.is_none() {
            // A receiver that may not be changed is an error already, unless it is only published.
            self.out.why = Why::Publish;
            self.out.restrict(term, self.out.landmarks.may_escape, guard(call, Doing::Publishes(0)));
        }
    }

    /// The receiver's type arguments and the method's own; the latter also alone.
    fn substitution(
        &mut self,
        id: FlowId,
        call: &Call,
        signature: &Signature,
        receiver: ShapeId,
    ) -> (Substitution, SmallVec<[ShapeId; 2]>) {
        let method = &call.method;
        let is_generic = method.result.has_var() || method.params.iter().chain(&method.bounds).any(|ty| ty.has_var());
        let mut substitution = if is_generic && !method.is_static() {
            self.out.arguments_as(receiver, method.id.class)
        } else {
            Substitution::new()
        };
        // `getOrDefault` and `orElse` store nothing, so what they take and give may be wider than what the receiver holds.
        if signature.behaviour.as_ref().is_some_and(|behaviour| behaviour.receiver == ReceiverUse::Reads)
            && call.receiver.is_some()
            && !method.id.is_constructor()
        {
            for (_, argument) in
                substitution.iter_mut().filter(|(var, _)| *var == method.result && method.params.contains(var))
            {
                let Some(term) = self.out.shape(*argument).term else { continue };
                let wider = self.out.fresh(if self.out.has(Rule::AdaptOwn) { Role::Fresh } else { Role::Argument });
                self.out.because(Why::Join, |out| out.relate(Rule::Subtype, term, wider));
                *argument = self.out.keep(Shape { term: Some(wider), ..self.out.shape(*argument).clone() });
            }
        }
        let argument = |(&ty, index): (&Ty, u16)| match self.flows.marks_on(Marked::TypeArgument(id, index)).next() {
            Some(_) => self.spelled(ty, Role::Argument, Marked::TypeArgument(id, index), [false; 2]),
            None => self.out.inferred(ty, Role::Argument),
        };
        let type_args: SmallVec<_> = call.type_args.iter().zip(0..).map(argument).collect();
        substitution
            .extend(method.type_params.iter().copied().zip(type_args.iter().copied().chain(std::iter::repeat(FREE))));
        self.infer_from_bounds(signature, &substitution, &type_args);
        (substitution, type_args)
    }

    /// In `<T, C extends Collection<T>>`, only the bound ties the two together.
    fn infer_from_bounds(&mut self, signature: &Signature, substitution: &Substitution, type_args: &[ShapeId]) {
        for ((bound, &argument), index) in
            signature.bounds.iter().zip(type_args).zip(0..).filter(|((bound, _), _)| bound.ty.has_var())
        {
            let own = substitution.len() - signature.bounds.len() + index;
            let others: Substitution = substitution
                .iter()
                .enumerate()
                .map(|(at, &(var, shape))| (var, if at == own { FREE } else { shape }))
                .collect();
            let is_variable = matches!(bound.ty.kind(), TyKind::Var(_));
            if signature.behaviour.is_some() || is_variable {
                let bound = self.out.seen(bound, Seeing { substitution: &others, ..Seeing::own(None) });
                self.out.why = Why::Join;
                self.fit(argument, bound, Rule::Subtype);
            }
        }
    }

    /// Gives the argument that the result may be.
    fn pass(&mut self, id: FlowId, call: &Call, signature: &Signature, seeing: Seeing<'_>, rule: Rule) -> ShapeId {
        let mut returned = FREE;
        for (index, &arg) in call.args.iter().enumerate() {
            let (value, Some((param, is_spread))) = (self.value(arg), call.param_for(index)) else { continue };
            if value == FREE {
                continue;
            }
            let used = signature.behaviour.as_ref().map(|behaviour| (behaviour.is_modelled, behaviour.params[param]));
            let library = match used {
                Some((false, _)) => [Library::Declared(self.out.landmarks.library); 2],
                Some((true, used)) if used.is_kept => {
                    [Library::Declared(self.out.landmarks.library_part), Library::Nothing]
                }
                _ => [Library::Nothing; 2],
            };
            self.out.at(Site::Argument(id, index as u16), Why::Pass);
            let first = self.out.constraints.len();
            let mut target = self.out.seen(&signature.params[param], Seeing { library, ..seeing });
            if is_spread {
                target = self.out.shape(target).args.first().copied().unwrap_or(FREE);
            } else if let Some((_, used)) = used.filter(|(_, used)| used.is_modified) {
                let this = self.this_term(self.flows[id].frame);
                let value = self.out.bounded(value, this);
                // What is changed may be given elements too, so its type arguments do not vary.
                target = self.out.keep(Shape {
                    term: self.out.shape(target).term.or(self.out.shape(value).term),
                    ..self.out.shape(target).clone()
                });
                self.out.why = Why::ModifyArgument;
                self.modify(value, None);
                self.out.why = Why::Pass;
                returned = if used.is_returned { value } else { returned };
            }
            // A type argument is not seen through the receiver, so what it asks for is asked strictly.
            let is_substituted = matches!(signature.params[param].ty.kind(), TyKind::Var(_));
            self.fit(value, target, if is_substituted && rule == Rule::PassStatic { Rule::Pass } else { rule });
            self.order_blame(first, arg, guard(call, Doing::ChangesParam(param as u16 + 1)).filter(|_| used.is_none()));
            if let (None, Some(term), false) = (used, self.out.shape(value).term, is_spread)
                && (rule != Rule::Subtype || is_substituted)
            {
                self.out.why = Why::Publish;
                self.out.restrict(term, self.out.landmarks.may_escape, guard(call, Doing::Publishes(param as u16 + 1)));
            }
        }
        returned
    }

    /// Places the constraints from `first` on, which pass `arg`, in the order of blame. A method that only hands its own
    /// parameter on is a link in a chain, and the call that starts the chain is the one to blame.
    fn order_blame(&mut self, first: usize, arg: FlowId, changes: Option<Guard>) {
        let is_link = matches!(self.flows[arg].op, Op::Local(local) if self.flows[local].param.is_some());
        for constraint in
            self.out.constraints[first..].iter_mut().filter(|constraint| is_link && constraint.why == Why::Pass)
        {
            constraint.stage -= 1;
        }
        let range = first as u32..self.out.constraints.len() as u32;
        let can_matter = !range.is_empty() && self.out.landmarks.modifiable != Set::ALL;
        self.out.guards.extend(changes.filter(|_| can_matter).map(|guard| (range, guard)));
    }

    /// In `universe`, a new object is the caller's to place, as a static method's result is.
    fn own_result(&mut self, call: &Call, signature: &Signature, seeing: Seeing<'_>, has_context: bool) -> ShapeId {
        let (db, result) = (self.out.db, self.out.seen(&signature.result, seeing));
        let (View::Through(receiver, _), Ownership::Slot(declared)) = (seeing.view, signature.result.owner) else {
            return result;
        };
        let is_placed = has_context || self.out.discipline != Discipline::Universe;
        let Some(levels) = (!is_placed).then(|| levels_to_copy(db, call.method.id, ())).flatten() else {
            return result;
        };
        let (context, declared) = (self.out.fresh(Role::Context), self.out.add(declared));
        let first = self.out.constraints.len() as u32;
        self.out.because(Why::Join, |out| out.relate(Rule::Subtype, receiver, context));
        let range = first..self.out.constraints.len() as u32;
        let shares = guard(call, Doing::SharesResult(levels)).filter(|_| !range.is_empty());
        self.out.guards.extend(shares.map(|guard| (range, guard)));
        let term = Some(self.out.apply(Rule::Adapt, context, declared));
        self.out.keep(Shape { term, ..self.out.shape(result).clone() })
    }

    fn library_result(&mut self, signature: &Signature, behaviour: &Behaviour, seeing: Seeing<'_>) -> ShapeId {
        let landmarks = self.out.landmarks;
        let part = Library::Declared(if behaviour.is_modelled { landmarks.library_part } else { landmarks.library });
        let is_frozen = matches!(behaviour.result, Gives::Immutable | Gives::ReadOnlyView);
        let library = match behaviour.result {
            Gives::Part | Gives::View => [part; 2],
            _ if is_frozen && landmarks.frozen.is_none() => [Library::Nothing; 2],
            _ => [Library::Fresh, Library::Nothing],
        };
        let result = self.out.seen(&signature.result, Seeing { library, ..seeing });
        if let (Some([immutable, read_only]), Some(term), Ownership::Library) =
            (landmarks.frozen, self.out.shape(result).term, signature.result.owner)
            && is_frozen
        {
            self.out.why = Why::Frozen;
            self.out.restrict(term, if behaviour.result == Gives::Immutable { immutable } else { read_only }, None);
        }
        result
    }
}
