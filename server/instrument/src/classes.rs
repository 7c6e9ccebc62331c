//! Declarations: where an object keeps its owners, and the parameters that bring them there.

use std::ops::Range;

use tenure_java::{ClassId, Db, FileSpan, MethodId, Place};
use tenure_ownership::parametric::runtime::{Kind, Owner, class_owners, owner_parameter_count};
use tenure_syntax::SpanId;
use tenure_syntax::decl::{ClassDecl, ClassKind, MethodDecl, Modifiers, Nesting, Origin};

use crate::edits::Edits;
use crate::spelling::{OWN_OWNERS, OWNERS, class_key, owner_parameter};
use crate::tokens::{self, Parentheses};

/// Where the instances of a class keep their owners.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// They all belong to the world.
    None,
    /// In the field of `OwnedObject`, which takes the place of `Object`. Constructors take the owners first.
    Inherited,
    /// In a field that this class, the topmost that has owners, declares. Constructors take the owners first, and
    /// because Java runs field initialisers before them, the owners are announced too.
    Field(ClassId),
    /// In the side table, which the constructor fills from the announcement.
    Record,
}

fn superclass(db: &dyn Db, class: ClassId) -> Option<ClassId> {
    class.header(db).supertypes.first()?.as_class().map(|(superclass, _)| superclass)
}

pub fn storage(db: &dyn Db, class: ClassId) -> Storage {
    let has_owners = |each: &ClassId| {
        let owners = class_owners(db, *each);
        matches!(owners.kind, Kind::Parameterised | Kind::Manifest)
            && (!owners.formals.is_empty() || owners.first != Owner::World)
    };
    let is_ours = |each: &ClassId| {
        let outline = each.outline(db);
        outline.is_source
            && outline.nesting != Nesting::Anonymous
            && matches!(outline.kind, ClassKind::Class | ClassKind::Record)
    };
    // The class and then its superclasses.
    let topmost = class.ancestors(db).take_while(is_ours).filter(has_owners).last();
    match topmost.and_then(|root| Some((root, &root.source(db)?.decl))) {
        None => Storage::None,
        Some((_, decl)) if decl.kind == ClassKind::Record => Storage::Record,
        Some((_, decl)) if decl.superclass.is_none() => Storage::Inherited,
        Some((root, _)) => Storage::Field(root),
    }
}

/// Whether calls must pass the method its owner parameters, and if so whether before the others.
pub fn owner_parameters_go_first(db: &dyn Db, method: MethodId) -> Option<bool> {
    let takes = method.class.outline(db).is_source && owner_parameter_count(db, method) > 0;
    method.get(db).filter(|_| takes).map(|method| method.is_varargs())
}

/// The `this(…)` or `super(…)` of a constructor, as it is written.
pub fn delegation(db: &dyn Db, class: ClassId, method: &MethodDecl) -> Option<(Range<usize>, bool)> {
    let member = tenure_syntax::decl::Member::Method(method.key);
    let (body, whole) = (tenure_java::BodyId::containing(db, class, member)?, class.span(db, method.body_span)?);
    body.syntax(db)?.exprs.iter().find_map(|expr| {
        let tenure_syntax::body::ExprKind::Delegate { to_super, written: true, .. } = expr.kind else { return None };
        let at = body.span(db, expr.span).span;
        let before = || tokens::nested(whole.file.text(db), whole.span.start as usize..at.start as usize + 1).last();
        (whole.span.contains(at) && before().is_some_and(|(.., depth)| depth == 1)).then_some((at.range(), to_super))
    })
}

/// The statement by which an object without a field for its owners gets them.
pub fn adoption_of_announced(class: ClassId) -> String {
    format!(" OwnerChecks.own(OwnerChecks.claim({}, null), this);", class_key(class))
}

pub fn access(modifiers: Modifiers) -> &'static str {
    let words =
        [(Modifiers::PUBLIC, "public "), (Modifiers::PROTECTED, "protected "), (Modifiers::PRIVATE, "private ")];
    words.into_iter().find(|&(modifier, _)| modifiers.contains(modifier)).map_or("", |(_, word)| word)
}

struct Translation<'a, 'db> {
    edits: &'a mut Edits<'db>,
    class: ClassId,
    decl: &'db ClassDecl,
    storage: Storage,
}

pub fn translate(edits: &mut Edits, class: ClassId) {
    let db = edits.db;
    let Some(source) = class.source(db) else { return };
    let mut translation = Translation { edits, class, decl: &source.decl, storage: storage(db, class) };
    translation.header();
    source.decl.methods.iter().for_each(|method| translation.method(method));
}

impl Translation<'_, '_> {
    fn span(&self, id: SpanId) -> FileSpan {
        self.class.span(self.edits.db, id).unwrap_or(FileSpan { file: self.edits.file, span: Default::default() })
    }

    fn range(&self, id: SpanId) -> Range<usize> {
        self.span(id).span.range()
    }

    fn add_member(&mut self, text: String) {
        self.edits.insert(self.range(self.decl.body_span).start + 1, format!(" {text}"));
    }

    fn header(&mut self) {
        let (decl, key) = (self.decl, class_key(self.class));
        match (self.storage, &decl.superclass) {
            (Storage::Inherited, None) => {
                let at = tokens::after_type_parameters(self.edits.text, self.range(decl.name_span).end);
                self.edits.insert(at, " extends tenure.runtime.OwnedObject ");
            }
            (Storage::Field(root), Some(superclass)) if root == self.class => {
                match decl.interfaces.last() {
                    Some(last) => self.edits.insert(self.range(last.span).end, ", tenure.runtime.Owned"),
                    None => self.edits.insert(self.range(superclass.span).end, " implements tenure.runtime.Owned"),
                }
                self.add_member(format!(
                    "private transient {OWNERS} tenure$owners = OwnerChecks.claim({key}, this.tenure$owners); \
                     @Override public final {OWNERS} tenure$owners() {{ return tenure$owners != null ? tenure$owners : OwnerChecks.announced({key}); }} \
                     @Override public final void tenure$owners({OWNERS} owners) {{ tenure$owners = owners; }}"
                ));
            }
            _ => {}
        }
        let generates = |name: &str| {
            name.ends_with("ArgsConstructor") || ["Data", "Value", "Builder", "SuperBuilder"].contains(&name)
        };
        let uses_lombok =
            self.edits.file.imports(self.edits.db).list.iter().any(|import| import.path.starts_with("lombok"));
        let generator = decl
            .annotations
            .iter()
            .find(|each| generates(each.name.simple()) && (uses_lombok || each.name.starts_with("lombok")));
        if let Some(annotation) = generator.filter(|_| self.storage != Storage::None) {
            let what = format!("the constructors that `@{}` generates for `{}`", annotation.name, decl.name);
            self.edits.refuse(self.span(annotation.span), &what, "write them out, or run `delombok` first");
        }
    }

    /// What a constructor that does not call `this(…)` must do once `super(…)` is done.
    fn adoption(&self) -> String {
        match self.storage {
            Storage::Field(root) if root == self.class => format!(" OwnerChecks.own({OWN_OWNERS}, this);"),
            Storage::Record => adoption_of_announced(self.class),
            _ => String::new(),
        }
    }

    fn method(&mut self, method: &MethodDecl) {
        let (db, name) = (self.edits.db, self.decl.name);
        let id = MethodId { class: self.class, key: method.key };
        let takes_owners = id.is_constructor() && matches!(self.storage, Storage::Inherited | Storage::Field(_));
        let passes_up = self.storage != Storage::Field(self.class);
        let access = access(method.modifiers);
        let implied_super = if passes_up { format!(" super({OWN_OWNERS});") } else { String::new() };
        let is_written = self.range(method.body_span) != self.range(method.name_span);

        if id.is_constructor() && !is_written {
            // That of a record is written with its checks, as code.
            if takes_owners {
                let twin = format!("{{ this(OwnerChecks.UNRECORDED); }} {access}{name}({OWNERS} {OWN_OWNERS})");
                self.add_member(format!("{access}{name}() {twin} {{{implied_super}{} }}", self.adoption()));
            }
            return;
        }
        let count = owner_parameter_count(db, id);
        let is_canonical =
            self.storage == Storage::Record && id.is_constructor() && delegation(db, self.class, method).is_none();
        if is_canonical {
            self.edits.insert(self.range(method.body_span).start + 1, self.adoption());
        }
        if !takes_owners && count == 0 {
            return;
        }
        let list = tokens::last_parentheses(self.edits.text, self.range(method.params_span))
            .filter(|_| method.origin == Origin::Written);
        let overrides_library = tenure_java::overrides(db, self.class)
            .iter()
            .any(|pair| pair.method.id == id && !pair.overridden.id.class.outline(db).is_source);
        let (Some(list), false) = (list, is_canonical || overrides_library || method.receiver.is_some()) else {
            let at = self.class.name_span(db, Place::Method(method.key)).unwrap_or(self.span(method.span));
            let what = format!("`{}()`, whose parameters cannot be extended by its owners", id.name());
            return self.edits.refuse(at, &what, "a canonical constructor, an override of a library's method and a method that declares its receiver cannot take owners");
        };
        let own: Vec<_> =
            (0..count).map(|index| format!("final {OWNERS} {}", owner_parameter(db, id, index))).collect();
        let (mut front, back) =
            if owner_parameters_go_first(db, id) == Some(true) { (own, Vec::new()) } else { (Vec::new(), own) };
        front.splice(0..0, takes_owners.then(|| format!("final {OWNERS} {OWN_OWNERS}")));
        let body = self.range(method.body_span).start;
        match self.twin(method, list, body).filter(|_| takes_owners && count == 0) {
            Some(twin) => self.edits.insert(body, twin),
            None => self.edits.extend_list(list, &front, &back),
        }
        if takes_owners {
            self.pass_owners(method, &implied_super);
        }
    }

    /// A body for the constructor as it is declared, and the header of a twin that takes the owners and has the old
    /// body. Reflection and uninstrumented code then still find it, and their objects belong to the world.
    fn twin(&self, method: &MethodDecl, list: Parentheses, body: usize) -> Option<String> {
        let (db, text) = (self.edits.db, self.edits.text);
        let first = MethodId { class: self.class, key: method.key }
            .get(db)?
            .params
            .first()
            .map(|ty| ty.element().unwrap_or(*ty).erased(db));
        // A call that passes the owners must not fit the old constructor too.
        if !method.type_params.is_empty() || first == Some(tenure_java::Ty::object()) {
            return None;
        }
        let rest = tokens::on_one_line(text, list.open + 1..body)?;
        let arguments: String = method.params.iter().map(|param| format!(", {}", param.name)).collect();
        let (access, name, comma) = (access(method.modifiers), self.decl.name, if list.is_empty { "" } else { ", " });
        Some(format!(
            "{{ this(OwnerChecks.UNRECORDED{arguments}); }} {access}{name}(final {OWNERS} {OWN_OWNERS}{comma}{rest} "
        ))
    }

    fn pass_owners(&mut self, method: &MethodDecl, implied_super: &str) {
        let Some((call, to_super)) = delegation(self.edits.db, self.class, method) else {
            return self
                .edits
                .insert(self.range(method.body_span).start + 1, format!("{implied_super}{}", self.adoption()));
        };
        if let Some(Parentheses { open, is_empty, .. }) = tokens::last_parentheses(self.edits.text, call.clone())
            && (!to_super || !implied_super.is_empty())
        {
            // The code adds its owner arguments to the same list, and knows of this one.
            self.edits.insert(open + 1, format!("{OWN_OWNERS}{}", if is_empty { "" } else { ", " }));
        }
        if to_super {
            self.edits.insert(call.end, self.adoption());
        }
    }
}

/// Whether `this(…)` or `super(…)` in a constructor of `class` passes the new object's owners to `callee`.
pub fn passes_owners(db: &dyn Db, class: ClassId, callee: ClassId) -> bool {
    (callee == class || Some(callee) == superclass(db, class))
        && matches!(storage(db, callee), Storage::Inherited | Storage::Field(_))
}
