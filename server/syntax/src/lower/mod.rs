//! From the syntax tree to declarations and bodies.

mod annotations;
mod classes;
mod control;
mod copies;
mod exprs;
mod generated;
mod lombok;
mod members;
mod new_results;
mod patterns;
mod stmts;
mod types;

use std::mem;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::{Body, Code, Expr, ExprId, ExprKind, Local, LocalId, Stmt};
use crate::cook::Cooked;
use crate::decl::{ClassDecl, Import, ImportKind, Member};
use crate::tree::{Kind, Node, Tree};
use crate::{Name, Parsed, Span, SpanId, TypeRef, comment};

struct Lowering<'t> {
    text: &'t str,
    cooked: &'t Cooked,
    /// Which comments have been attached to something.
    taken: Vec<bool>,
    out: Parsed,
    binary_names: FxHashSet<Name>,
    /// The table that new spans go to: a class's or a body's.
    spans: Vec<Span>,
    body: BodyState,
}

/// What is known while one body is lowered.
#[derive(Default)]
struct BodyState {
    exprs: Vec<Expr>,
    locals: Vec<Local>,
    /// The body's spans, while those of a local class's declaration are being made.
    parked_spans: Vec<Span>,
    stmts: Vec<Stmt>,
    scope: Vec<(Name, Binding)>,
    /// The class and member whose code this is.
    code: Option<(Name, Member)>,
    local_classes: u32,
    /// The values of the innermost lambda and of the innermost switch expression.
    returned: Vec<ExprId>,
    returns_nothing: bool,
    yielded: Vec<ExprId>,
    /// Pattern variables that a condition brings into scope when it is true, and when it is false.
    bindings: FxHashMap<ExprId, [Vec<LocalId>; 2]>,
}

#[derive(Clone, Copy)]
enum Binding {
    Local(LocalId),
    Class(Name),
}

pub(crate) fn file(text: &str, cooked: &Cooked, tree: &Tree<'_>, stem: &str) -> Parsed {
    let mut lowering = Lowering {
        text,
        cooked,
        taken: vec![false; cooked.comments.len()],
        out: Parsed::default(),
        binary_names: FxHashSet::default(),
        spans: Vec::new(),
        body: BodyState::default(),
    };
    lowering.out.map.syntax_error = tree.first_error.map(|(start, end)| cooked.span(start, end, text));
    lowering.out.map.suppressions = cooked.comments.iter().flat_map(|c| comment::suppressions(text, c.span)).collect();
    lowering.compilation_unit(tree.root(), stem);
    new_results::mark(&mut lowering.out);
    lowering.out
}

/// The children of `node`, with what the parser salvaged inside its errors in their place.
fn salvaged(node: Node<'_>) -> Vec<Node<'_>> {
    let inside =
        |child| if Node::kind(child) == Kind::Error { crate::with_stack(|| salvaged(child)) } else { vec![child] };
    node.children().flat_map(inside).collect()
}

fn dotted(node: Node<'_>) -> Name {
    if node.text().contains(' ') { Name::new(&node.text().replace(' ', "")) } else { Name::new(node.text()) }
}

impl<'t> Lowering<'t> {
    fn compilation_unit(&mut self, root: Node<'t>, stem: &str) {
        let items = salvaged(root);
        for &item in &items {
            let path = item.children().find(|node| matches!(node.kind(), Kind::Identifier | Kind::ScopedIdentifier));
            match (item.kind(), path.map(dotted)) {
                (Kind::Package, Some(path)) => {
                    self.out.imports.package = path;
                    self.out.map.package = Some(self.range(item));
                }
                (Kind::Import, Some(path)) => {
                    let kind = match (item.token("static").is_some(), item.child(Kind::Asterisk).is_some()) {
                        _ if item.token("module").is_some() => ImportKind::Module,
                        (false, false) => ImportKind::Type,
                        (false, true) => ImportKind::OnDemand,
                        (true, false) => ImportKind::Static,
                        (true, true) => ImportKind::StaticOnDemand,
                    };
                    self.out.imports.list.push(Import { kind, path });
                    self.out.map.imports.push(self.range(item));
                }
                _ => {}
            }
        }
        let has_loose_methods = items.iter().any(|item| item.kind() == Kind::Method);
        if has_loose_methods && (self.out.map.syntax_error.is_none() || !items.iter().any(|item| item.is_class())) {
            self.compact_class(root, &items, stem);
        } else {
            items.into_iter().filter(|item| item.is_class()).for_each(|item| self.top_level_class(item));
        }
    }

    fn range(&self, node: Node<'_>) -> Span {
        self.cooked.span(node.start(), node.end(), self.text)
    }

    fn span(&mut self, node: Node<'_>) -> SpanId {
        self.span_of(self.range(node))
    }

    fn span_between(&mut self, first: Node<'_>, last: Node<'_>) -> SpanId {
        self.span_of(self.cooked.span(first.start(), last.end(), self.text))
    }

    fn span_of(&mut self, span: Span) -> SpanId {
        self.spans.push(span);
        SpanId(self.spans.len() as u32 - 1)
    }

    fn add(&mut self, kind: ExprKind, span: SpanId) -> ExprId {
        self.body.exprs.push(Expr { kind, span });
        ExprId(self.body.exprs.len() as u32 - 1)
    }

    /// A local that is not yet in scope.
    fn local(&mut self, name: Name, ty: Option<TypeRef>, is_final: bool, span: SpanId) -> LocalId {
        let class = self.body.code.map(|(class, _)| class).unwrap_or_default();
        self.body.locals.push(Local { name, ty, is_final, class, span });
        LocalId(self.body.locals.len() as u32 - 1)
    }

    fn bind(&mut self, local: LocalId) {
        self.body.scope.push((self.body.locals[local.0 as usize].name, Binding::Local(local)));
    }

    fn find_local(&self, name: Name) -> Option<LocalId> {
        self.body.scope.iter().rev().find_map(|&(bound, binding)| match binding {
            Binding::Local(local) if bound == name => Some(local),
            _ => None,
        })
    }

    fn find_local_class(&self, name: &str) -> Option<Name> {
        if self.body.local_classes == 0 {
            return None;
        }
        self.body.scope.iter().rev().find_map(|&(bound, binding)| match binding {
            Binding::Class(class) if &*bound == name => Some(class),
            _ => None,
        })
    }

    fn scoped<R>(&mut self, lower: impl FnOnce(&mut Self) -> R) -> R {
        let outside = self.body.scope.len();
        let result = lower(self);
        self.body.scope.truncate(outside);
        result
    }

    /// The statements that `lower` makes, in a scope of their own.
    fn collect_stmts(&mut self, lower: impl FnOnce(&mut Self)) -> Box<[Stmt]> {
        let outside = mem::take(&mut self.body.stmts);
        self.scoped(lower);
        mem::replace(&mut self.body.stmts, outside).into()
    }

    /// Lowers the code of a member. That of a local class joins the body around it and is returned; any other
    /// becomes a body of its own.
    fn code(
        &mut self,
        class: &ClassDecl,
        member: Member,
        span: Span,
        params: &[(Name, bool, Span)],
        lower: impl FnOnce(&mut Self),
    ) -> Option<Code> {
        mem::swap(&mut self.spans, &mut self.body.parked_spans);
        let class_spans = mem::take(&mut self.body.parked_spans);
        let around = self.body.code.replace((class.binary_name, member));
        let returned = (mem::take(&mut self.body.returned), self.body.returns_nothing);
        let span = self.span_of(span);
        let param = |&(name, is_final, span): &(Name, bool, Span)| {
            let span = self.span_of(span);
            self.local(name, None, is_final, span)
        };
        let params: Box<[LocalId]> = params.iter().map(param).collect();
        let stmts = self.collect_stmts(|this| {
            params.iter().for_each(|&param| this.bind(param));
            lower(this);
        });
        let code = Code { class: class.binary_name, member, params, stmts, span };
        let body_spans = mem::replace(&mut self.spans, class_spans);
        if around.is_some() {
            (self.body.returned, self.body.returns_nothing) = returned;
            self.body.code = around;
            self.body.parked_spans = body_spans;
            return Some(code);
        }
        let BodyState { exprs, locals, .. } = mem::take(&mut self.body);
        self.out.bodies.push(Arc::new(Body { code, exprs: exprs.into(), locals: locals.into() }));
        self.out.map.bodies.push(body_spans.into());
        None
    }
}
