//! Which owner a name stands for.

use tenure_java::flow::{Flows, LocalId};
use tenure_java::{BodyId, ClassId, MethodId, Place, field_named, is_subclass};
use tenure_syntax::decl::{Member, Nesting};
use tenure_syntax::{AnnotationArg, Name};

use super::Cx;
use super::class::{Kind, declared_names};
use super::finding::{Cure, Finding, OWNER_LIST, Table};
use super::list::{Word, nearest};
use super::owner::Owner;

/// A member of a class, or the class itself.
#[derive(Clone, Copy)]
pub struct Scope<'db> {
    pub cx: Cx<'db>,
    pub class: ClassId,
    pub method: Option<MethodId>,
    pub is_static: bool,
    /// Set for code, as opposed to a declaration.
    pub flows: Option<&'db Flows>,
}

/// A local variable as an owner. A method's parameter is named as its signature names it.
pub fn local_owner(flows: &Flows, id: LocalId) -> Owner {
    let (local, frame) = (&flows[id], &flows[flows[id].frame]);
    match (local.param, &frame.method) {
        (Some(index), Some(method)) if frame.lambda.is_none() => Owner::Arg(method.id, index as u8),
        _ => Owner::Local(id),
    }
}

impl<'db> Scope<'db> {
    pub fn of_class(cx: Cx<'db>, class: ClassId) -> Scope<'db> {
        Scope { cx, class, method: None, is_static: false, flows: None }
    }

    pub fn of_member(cx: Cx<'db>, class: ClassId, member: Member) -> Scope<'db> {
        let method = if let Member::Method(key) = member { Some(MethodId { class, key }) } else { None };
        let is_static = method.and_then(|method| method.get(cx.db)).is_some_and(|method| method.is_static());
        Scope { cx, class, method, is_static: is_static || member == Member::StaticInit, flows: None }
    }

    pub fn of_place(cx: Cx<'db>, class: ClassId, place: Place) -> Scope<'db> {
        match (place, place.method()) {
            (_, Some(key)) => Scope::of_member(cx, class, Member::Method(key)),
            (Place::Field(name), _) => {
                let is_static = class.members(cx.db).field(name).is_some_and(|field| field.modifiers.is_static());
                Scope { is_static, ..Scope::of_class(cx, class) }
            }
            _ => Scope::of_class(cx, class),
        }
    }

    /// This scope and those around it whose owners it sees.
    pub fn levels(self) -> impl Iterator<Item = Scope<'db>> {
        std::iter::successors(Some(self), move |scope| {
            let outline = scope.class.outline(self.cx.db);
            let sees_outer = outline.is_source && !scope.is_static && !outline.modifiers.is_static();
            let outer = outline.outer.filter(|_| sees_outer)?;
            let around = outline.within.map(|member| Scope::of_member(self.cx, outer, member));
            Some(around.unwrap_or(Scope::of_class(self.cx, outer)))
        })
    }

    /// The classes whose `this` is in scope.
    pub fn instances(self) -> impl Iterator<Item = ClassId> {
        self.levels().filter(|level| !level.is_static).map(|level| level.class)
    }

    /// The flows whose locals an annotation here can name.
    pub fn code(self) -> Option<&'db Flows> {
        let db = self.cx.db;
        let is_local = || self.class.enclosing(db).any(|class| class.outline(db).within.is_some());
        self.flows.or_else(|| {
            Some(BodyId::containing(db, self.class, Member::InstanceInit).filter(|_| is_local())?.flows(db))
        })
    }

    /// The owners that need no variable, each under every name that it has here, the shortest first.
    pub fn owners(self) -> Vec<(String, Owner)> {
        let (mut simple, mut qualified) = (Vec::<(String, Owner)>::new(), Vec::new());
        for (depth, level) in self.levels().enumerate() {
            if let Some(method) = level.method {
                let names = declared_names(method.class.marks_at(self.cx.db, Place::Method(method.key)));
                simple
                    .extend(names.iter().zip(0..).map(|(name, at)| (name.to_string(), Owner::MethodParam(method, at))));
            }
            if level.is_static {
                continue;
            }
            let (formals, class) = (self.cx.formals(level.class), level.class.simple_name());
            let params = formals.names.iter().zip(&formals.owners).filter(|_| formals.kind == Kind::Parameterised);
            simple.extend(Some(("this".to_owned(), Owner::This(level.class))).filter(|_| depth == 0));
            simple.extend(params.clone().map(|(name, &owner)| (name.to_string(), owner)));
            if level.class.outline(self.cx.db).nesting != Nesting::Anonymous {
                qualified.push((format!("{class}.this"), Owner::This(level.class)));
                qualified.extend(params.map(|(name, &owner)| (format!("{class}.this.{name}"), owner)));
            }
        }
        let mut all = vec![];
        for (name, owner) in simple.into_iter().chain([("world".to_owned(), Owner::World)]).chain(qualified) {
            if all.iter().all(|(known, _)| *known != name) {
                all.push((name, owner));
            }
        }
        all
    }

    /// The variable or field of that name as an owner, and whether it is final.
    pub fn variable(self, name: Name, locals: &[LocalId]) -> Option<(Owner, bool)> {
        let db = self.cx.db;
        let param = || {
            let method = self.method?;
            let params = &method.class.source(db)?.decl.method(method.key)?.params;
            let index = params.iter().position(|param| param.name == name)?;
            Some((Owner::Arg(method, index as u8), params[index].is_final))
        };
        let local = || {
            let flows = locals.first().and_then(|_| self.code())?;
            let &id =
                locals.iter().find(|id| flows.locals.get(id.0 as usize).is_some_and(|local| local.name == name))?;
            Some((local_owner(flows, id), flows[id].is_final))
        };
        let field = || {
            self.class.enclosing(db).find_map(|class| {
                let field = field_named(db, class, name)?;
                let holder = if field.modifiers.is_static() { Owner::World } else { Owner::This(class) };
                let is_reachable = holder == Owner::World || self.instances().any(|instance| instance == class);
                is_reachable.then(|| (Owner::Field(holder.interned(), field.id), field.modifiers.is_final()))
            })
        };
        if self.flows.is_some() { local().or_else(field) } else { param().or_else(local).or_else(field) }
    }

    /// The final fields, and the final parameters of the method.
    pub fn final_variables(self) -> Vec<(String, Owner)> {
        let db = self.cx.db;
        let method = self.method.and_then(|method| method.class.source(db)?.decl.method(method.key));
        let params = method.into_iter().flat_map(|method| &method.params).map(|param| param.name);
        let fields = self.class.enclosing(db).flat_map(|class| &class.members(db).fields);
        let is_object = |ty: tenure_java::Ty| {
            ty.as_primitive().is_none()
                && ty.as_class().is_none_or(|(class, _)| self.cx.formals(class).kind != Kind::Value)
        };
        let names = params.chain(fields.filter(|field| is_object(field.ty)).map(|field| field.id.name));
        let declared = Scope { flows: None, ..self };
        let found = names.filter_map(|name| Some((name, declared.variable(name, &[])?)));
        found.filter(|(_, (_, is_final))| *is_final).map(|(name, (owner, _))| (name.to_string(), owner)).collect()
    }

    /// How an owner list here would write `owner`.
    pub fn spelling(self, owner: Owner) -> Option<String> {
        let local = || match owner {
            Owner::Unknown if !self.cx.policy.strict => Some("?".to_owned()),
            Owner::Local(local) if !self.cx.policy.strict => {
                self.flows.map(|flows| &flows[local]).filter(|local| local.is_final).map(|local| local.name.to_string())
            }
            _ => None,
        };
        let owners = self.owners();
        // Listing the variables takes as long as the class has fields, so it is done only if no other name will do.
        let may_be_variable = !self.cx.policy.strict && !matches!(owner, Owner::Unknown | Owner::Var(_) | Owner::Free);
        let variables = may_be_variable.then_some(self).into_iter().flat_map(Scope::final_variables);
        let variables = variables.filter(|(name, _)| owners.iter().all(|(taken, _)| taken != name));
        owners.iter().cloned().chain(variables).find(|&(_, named)| named == owner).map(|(name, _)| name).or_else(local)
    }

    /// The owner that a word names. A clause, which is a `@Where` or an effect, can name any parameter.
    pub fn resolve(self, arg: &AnnotationArg, word: Word, in_clause: bool) -> Result<Owner, Misnamed> {
        let (owners, strict) = (self.owners(), self.cx.policy.strict);
        let text: String = word.text.split('.').map(str::trim).collect::<Vec<_>>().join(".");
        if let Some(&(_, owner)) = owners.iter().find(|(name, _)| *name == text) {
            return Ok(owner);
        }
        let wrong = |message: String, help: &str| Misnamed { word, message, help: help.to_owned(), nearest: None };
        let variable = word.is_name().then(|| self.variable(Name::new(word.text), &arg.locals)).flatten();
        match (text.as_str(), variable) {
            ("?", _) if !strict && !in_clause => return Ok(Owner::Unknown),
            ("?", _) if strict => {
                return Err(wrong(
                    "`strict` has no unknown owner".into(),
                    "name the owner, or use the `gradual` discipline",
                ));
            }
            ("this", _) => {
                let help = "give the method an owner parameter, or use `world`";
                return Err(wrong("there is no `this` to own anything in a static context".into(), help));
            }
            (_, Some((owner @ Owner::Arg(..), _))) if in_clause => return Ok(owner),
            (_, Some((owner, true))) if !strict || in_clause => return Ok(owner),
            (_, Some(_)) if strict && !in_clause => {
                let help =
                    "it would let references to what the variable owns out onto the stack; only `gradual` allows that";
                return Err(wrong(format!("the variable `{text}` cannot be an owner in `strict`"), help));
            }
            (_, Some(_)) => {
                return Err(wrong(format!("`{text}` is not final, so it cannot be an owner"), "declare it `final`"));
            }
            _ => {}
        }
        if let Some(second) = word.after_space() {
            let message = format!("expected a comma before `{}`", second.text);
            return Err(Misnamed { word: second, ..wrong(message, "owners are separated by commas") });
        }
        let mut names: Vec<String> = owners.into_iter().map(|(name, _)| name).collect();
        let own = format!("{}.this", self.class.simple_name());
        names.retain(|name| text.contains('.') || !name.contains(".this.") && *name != own);
        if !strict || in_clause {
            names.extend(self.final_variables().into_iter().map(|(name, _)| name));
            let locals = self.flows.into_iter().flat_map(|flows| &flows.locals);
            let is_alike = |name: &str| name != text && strsim::damerau_levenshtein(name, &text) <= 2;
            names.extend(
                locals.filter(|local| local.is_final && is_alike(&local.name)).map(|local| local.name.to_string()),
            );
        }
        let nearest = nearest(&text, names.iter().map(String::as_str)).filter(|_| !text.is_empty()).map(str::to_owned);
        let message = match &nearest {
            Some(nearest) => format!("there is no owner `{text}` here; the nearest is `{nearest}`"),
            None => "an owner is missing here".to_owned(),
        };
        names.dedup();
        Err(Misnamed { nearest, ..wrong(message, &format!("the owners in scope are `{}`", names.join("`, `"))) })
    }

    /// What an inner class's hidden formal stands for in a type that is written here.
    pub fn outer_owner(self, formal: Owner) -> Owner {
        let (Owner::This(outer) | Owner::Param(outer, _)) = formal else { return Owner::Free };
        let unnamed = if self.cx.policy.strict { Owner::Hidden } else { Owner::Unknown };
        match self.instances().find(|&class| is_subclass(self.cx.db, class, outer)) {
            Some(class) if class == outer => formal,
            Some(class) if formal.is_object() => Owner::This(class),
            Some(class) if formal == Owner::Param(outer, 0) => self.cx.first_owner(class),
            _ => unnamed,
        }
    }
}

/// A word that names no owner.
pub struct Misnamed {
    word: Word,
    message: String,
    help: String,
    nearest: Option<String>,
}

impl Misnamed {
    pub fn finding(self, table: Table, arg: &AnnotationArg) -> Finding {
        let at = table.word(arg, self.word);
        Finding::new(OWNER_LIST, at, self.message)
            .help(self.help)
            .cure(self.nearest.map(|name| Cure::Replace(at, name)))
    }
}
