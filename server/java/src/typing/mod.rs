//! The types of a body's expressions, and what its names and calls refer to.
//!
//! Every expression is typed once. One whose type depends on its target (JLS 15.2) first becomes an [`Arg`] with
//! open inference variables; overloads are tried against that and rolled back, and lambdas wait until their
//! parameter types are known. So nothing is exponential in the nesting of calls.

mod bounds;
mod calls;
mod conversion;
mod exprs;
mod functions;
mod lub;
mod overload;
mod stmts;
mod variables;

use std::sync::Arc;

use rustc_hash::FxHashMap;
pub(crate) use stmts::element_type;
use tenure_syntax::body::{Body, ExprId, LocalId};
use tenure_syntax::{Name, SpanId, TypeRef};

use crate::ty::Types;
use crate::{ClassId, Db, Field, File, Method, Scope, Ty};

pub(crate) struct Typed<'db> {
    exprs: Vec<Ty>,
    resolutions: Vec<Resolution<'db>>,
    pub locals: Vec<Ty>,
    /// By the span of the record's type: that type, and each accessor with the type that it gives.
    record_patterns: FxHashMap<SpanId, (Ty, Vec<Accessor<'db>>)>,
    /// The type written after `new` in the expressions that declare an anonymous class.
    pub anonymous: FxHashMap<ExprId, Ty>,
    pub unresolved: u32,
}

type Accessor<'db> = (&'db Arc<Method>, Ty);

pub(crate) enum Resolution<'db> {
    None,
    Package(Name),
    Type,
    Local(LocalId),
    This(ClassId),
    /// `of_this` is the class of the implied receiver.
    Field {
        field: &'db Arc<Field>,
        of_this: Option<ClassId>,
    },
    Length,
    CloneArray,
    Method(Box<Callee<'db>>),
    Function(Box<Function<'db>>),
}

pub(crate) struct Callee<'db> {
    pub method: &'db Arc<Method>,
    pub type_args: Types,
    pub spreads: bool,
    pub of_this: Option<ClassId>,
}

/// What a lambda or a method reference implements.
pub(crate) struct Function<'db> {
    pub interface: Ty,
    pub method: &'db Arc<Method>,
    pub params: Types,
    pub result: Ty,
    /// What a method reference calls, and the type that this gives.
    pub referent: Option<(Referent<'db>, Ty)>,
}

pub(crate) enum Referent<'db> {
    Method(Callee<'db>),
    OnFirstArgument(Callee<'db>),
    Constructor(Callee<'db>),
    NewArray,
    CloneArray,
}

/// An expression that is typed as far as it can be without a target.
#[derive(Clone)]
enum Arg {
    Typed(Ty),
    /// A conditional or a switch, with its branches.
    Choice(ExprId, Vec<Arg>),
    /// With its results, if its parameters are written and so its body could be typed already.
    Lambda(ExprId, Scope, Option<Vec<Arg>>),
    MethodRef(ExprId, Scope),
    /// `{…}`
    Initializer(ExprId, Vec<Arg>),
}

struct Typer<'db> {
    db: &'db dyn Db,
    body: &'db Body,
    scope: Scope,
    out: Typed<'db>,
    vars: bounds::Variables,
    /// Lambdas and method references that have a target and wait for their turn.
    pending: Vec<(Arg, Ty)>,
    returns: Returns,
    /// The results of the innermost switch expression.
    yields: Vec<Arg>,
}

enum Returns {
    To(Ty),
    Collect(Vec<Arg>),
}

pub(crate) fn type_body<'db>(db: &'db dyn Db, file: File, body: &'db Body) -> Typed<'db> {
    let out = Typed {
        exprs: vec![Ty::unknown(); body.exprs.len()],
        resolutions: body.exprs.iter().map(|_| Resolution::None).collect(),
        locals: vec![Ty::unknown(); body.locals.len()],
        record_patterns: FxHashMap::default(),
        anonymous: FxHashMap::default(),
        unresolved: 0,
    };
    let scope = Scope::of_class(file, ClassId::object());
    let returns = Returns::To(Ty::unknown());
    let mut typer =
        Typer { db, body, scope, out, vars: Default::default(), pending: Vec::new(), returns, yields: Vec::new() };
    typer.code(&body.code);
    typer.finish()
}

impl<'db> Typed<'db> {
    pub fn ty(&self, expr: ExprId) -> Ty {
        self.exprs[expr.0 as usize]
    }

    pub fn resolution(&self, expr: ExprId) -> &Resolution<'db> {
        &self.resolutions[expr.0 as usize]
    }

    pub fn record_pattern(&self, written: SpanId) -> (Ty, &[Accessor<'db>]) {
        self.record_patterns.get(&written).map_or((Ty::unknown(), &[]), |(ty, accessors)| (*ty, accessors))
    }
}

impl<'db> Typer<'db> {
    fn record(&mut self, expr: ExprId, ty: Ty) -> Ty {
        self.out.exprs[expr.0 as usize] = ty;
        ty
    }

    fn resolved(&mut self, expr: ExprId, resolution: Resolution<'db>, ty: Ty) -> Ty {
        self.out.resolutions[expr.0 as usize] = resolution;
        self.record(expr, ty)
    }

    fn unresolved(&mut self) -> Ty {
        self.out.unresolved += 1;
        Ty::unknown()
    }

    fn resolve(&mut self, written: &TypeRef) -> Ty {
        let ty = self.scope.resolve(self.db, written);
        self.out.unresolved += u32::from(ty.has_unknown());
        ty
    }

    /// Runs `open`, then settles every lambda and inference variable that it left open.
    fn closed<R>(&mut self, open: impl FnOnce(&mut Self) -> R) -> R {
        let start = (self.vars.len(), self.pending.len());
        let result = open(self);
        self.close(start);
        result
    }

    fn close(&mut self, (vars, pending): (usize, usize)) {
        while self.pending.len() > pending {
            let next = self.next_pending(pending);
            let (function, target) = self.pending.remove(next);
            self.complete_function(function, target);
        }
        self.instantiate_from(vars);
    }

    fn finish(mut self) -> Typed<'db> {
        if self.vars.len() == 0 {
            return self.out;
        }
        let vars = &self.vars;
        let settle = |ty: &mut Ty| *ty = vars.settled(*ty);
        self.out.exprs.iter_mut().chain(&mut self.out.locals).chain(self.out.anonymous.values_mut()).for_each(settle);
        for resolution in &mut self.out.resolutions {
            match resolution {
                Resolution::Method(callee) => callee.type_args.iter_mut().for_each(settle),
                Resolution::Function(function) => {
                    function.params.iter_mut().chain([&mut function.result]).for_each(settle);
                    if let Some((referent, ty)) = &mut function.referent {
                        settle(ty);
                        if let Referent::Method(callee)
                        | Referent::OnFirstArgument(callee)
                        | Referent::Constructor(callee) = referent
                        {
                            callee.type_args.iter_mut().for_each(settle);
                        }
                    }
                }
                _ => {}
            }
        }
        self.out
    }
}
