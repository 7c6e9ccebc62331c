//! Code that meets no annotation. All its objects belong to the world, so it needs no walk to be found right.

use rustc_hash::FxHashSet;
use tenure_java::flow::{Call, Op};
use tenure_java::{BodyId, ClassId, Db, Method, Ty, TyKind};

#[salsa::tracked(returns(copy))]
fn is_unannotated(db: &dyn Db, class: ClassId, _: ()) -> bool {
    class.enclosing(db).flat_map(|around| around.ancestors(db)).all(|each| each.marks(db).is_empty())
}

struct Survey<'db> {
    db: &'db dyn Db,
    types: FxHashSet<Ty>,
    classes: FxHashSet<ClassId>,
}

impl<'db> Survey<'db> {
    fn new(db: &'db dyn Db) -> Survey<'db> {
        Survey { db, types: FxHashSet::default(), classes: FxHashSet::default() }
    }

    /// A survey ends at the first thing that is not plain, so whatever it has seen is.
    fn class(&mut self, class: ClassId) -> bool {
        !self.classes.insert(class) || is_unannotated(self.db, class, ())
    }

    fn ty(&mut self, ty: Ty) -> bool {
        match ty.kind() {
            TyKind::Primitive(_) => true,
            _ if !self.types.insert(ty) => true,
            TyKind::Class(class, args) => self.class(class) && self.all(args),
            TyKind::Intersection(parts) => self.all(parts),
            TyKind::Array(part) | TyKind::Wildcard(Some((_, part))) | TyKind::Captured { upper: part, .. } => {
                self.ty(part)
            }
            TyKind::Var(var) => self.class(var.class) && self.ty(var.bound(self.db)),
            _ => true,
        }
    }

    fn all(&mut self, types: &[Ty]) -> bool {
        types.iter().all(|&ty| self.ty(ty))
    }

    fn method(&mut self, method: &Method) -> bool {
        self.class(method.id.class) && self.all(&method.params) && self.ty(method.result)
    }

    fn call(&mut self, call: &Call) -> bool {
        self.method(&call.method) && self.all(&call.type_args)
    }

    fn declarations(&mut self, class: ClassId) -> bool {
        let members = class.members(self.db);
        self.class(class)
            && self.all(&class.header(self.db).supertypes)
            && members.fields.iter().all(|field| self.ty(field.ty))
            && members.methods.iter().all(|method| self.method(method))
    }
}

pub fn is_plain_class(db: &dyn Db, class: ClassId) -> bool {
    Survey::new(db).declarations(class)
}

pub fn is_plain_body(db: &dyn Db, body: BodyId) -> bool {
    let (flows, mut survey) = (body.flows(db), Survey::new(db));
    let own = flows.frames.first().map(|frame| frame.class);
    flows.marks.is_empty()
        && flows.frames.iter().all(|frame| {
            let is_plain =
                if Some(frame.class) == own { survey.class(frame.class) } else { survey.declarations(frame.class) };
            is_plain && frame.method.as_ref().is_none_or(|method| survey.method(method))
        })
        && flows.locals.iter().all(|local| survey.ty(local.ty))
        && flows.flows.iter().all(|flow| {
            survey.ty(flow.ty)
                && match &flow.op {
                    Op::Read(access) | Op::Write(access, _) => {
                        survey.class(access.field.id.class) && survey.ty(access.field.ty)
                    }
                    Op::Call(call) => survey.call(call),
                    Op::New(new) => {
                        new.constructor.iter().all(|call| survey.call(call))
                            && new.anonymous.is_none_or(|class| survey.declarations(class))
                    }
                    Op::Lambda { implements: Some(method), .. } => survey.method(method),
                    _ => true,
                }
        })
}
