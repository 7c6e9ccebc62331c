//! Lets a clone build its own state, in the `constructFrom` form of the OIGJ report's section 4.2. An object's owned
//! fields can be assigned only through `this`, so the clone must do it itself.
//!
//! ```java
//! public Tune clone() throws CloneNotSupportedException {
//!     Tune copy = (Tune) super.clone();
//!     copy.constructFrom(this);
//!     return copy;
//! }
//!
//! protected void constructFrom(@AssignsFields Tune this, @ReadOnly Tune original) {
//!     this.notes = new @Dominator @I ArrayList<>(this.notes);
//! }
//! ```
//!
//! The report empties the fields first. Here each is copied from the reference that it still shares, since the
//! original's `@Dominator` fields cannot be read from the clone.

use tenure_java::{Db, FieldId, MethodId, Place};
use tenure_syntax::decl::{FieldDecl, MethodDecl};
use tenure_syntax::tokens::Token;
use tenure_syntax::{Position, Span};

use super::Menu;
use super::copies::{self, Recipe};
use crate::outline::{self, Class};
use crate::write::Writer;
use crate::{FileEdit, TextEdit, TextRange};

const METHOD: &str = "constructFrom";

pub fn offer(menu: &mut Menu, clone: MethodId, fields: &[FieldId]) {
    if let Some(edit) = rewrite(menu.db, clone, fields) {
        menu.offer(format!("Let the clone build its own state in `{METHOD}`"), || [edit]);
    }
}

fn rewrite(db: &dyn Db, clone: MethodId, fields: &[FieldId]) -> Option<FileEdit> {
    let file = clone.class.outline(db).file?;
    let class = outline::classes(db, file).find(|class| class.id == clone.class && !class.decl.name.is_empty())?;
    let method = class.decl.method(clone.key)?;
    let mut writer = Writer::new(db, file, None);
    let variables: Vec<_> = class.decl.type_params.iter().map(|variable| variable.name.as_str()).collect();
    let ty = class.decl.name.to_string()
        + &if variables.is_empty() { String::new() } else { format!("<{}>", variables.join(", ")) };

    let body = within(writer.code(), class.span(method.body_span));
    let mut edits = Vec::new();
    if body.iter().all(|token| token.text != METHOD) {
        edits.push(call(&writer, body, &ty)?);
    }
    let mut statements = Vec::new();
    for &field in fields {
        let decl = field.class.source(db)?.decl.field(field.name)?;
        if field.class != class.id && (decl.modifiers.is_private() || decl.modifiers.is_final()) {
            return None;
        }
        edits.extend(decl.modifiers.is_final().then(|| without_final(&writer, class.span(decl.span))).flatten());
        statements.push(assignment(db, &mut writer, field, decl)?);
    }
    edits.push(definition(&mut writer, class, method, &ty, &statements));
    writer.finish(edits)
}

fn within<'a, 't>(code: &'a [Token<'t>], span: Span) -> &'a [Token<'t>] {
    &code[code.partition_point(|token| token.start < span.start)..code.partition_point(|token| token.start < span.end)]
}

/// The call of `constructFrom`, after the statement that returns or stores `super.clone()`.
fn call(writer: &Writer, body: &[Token], ty: &str) -> Option<TextEdit> {
    let is = |tokens: &[Token], texts: &[&str]| tokens.iter().map(|token| &token.text).eq(texts);
    let at = body.windows(6).position(|tokens| is(tokens, &["super", ".", "clone", "(", ")", ";"]))?;
    let start = body[..at].iter().rposition(|token| [";", "{", "}"].contains(&token.text))? + 1;
    let (statement, end) = (&body[start..at], body[at + 5].end());
    let next = writer.layout.separator(body[start].start);
    if let Some(keyword) = statement.iter().position(|token| token.text == "return") {
        let name =
            ["copy", "clone", "theCopy"].into_iter().find(|name| body.iter().all(|token| token.text != *name))?;
        let text = format!("{ty} {name} = ({ty}) super.clone();{next}{name}.{METHOD}(this);{next}return {name};");
        let text = if keyword == 0 { text } else { format!("{{ {text} }}") };
        return Some(TextEdit::replace(TextRange::new(statement[keyword].start, end), text));
    }
    let equals = statement.iter().position(|token| token.text == "=")?;
    let name = statement[..equals].last()?.text;
    let is_cast = equals + 1 < statement.len() && statement[0].text != "Object";
    let receiver = if is_cast { name.into() } else { format!("(({ty}) {name})") };
    Some(TextEdit::insert(end, format!("{next}{receiver}.{METHOD}(this);")))
}

fn without_final(writer: &Writer, declaration: Span) -> Option<TextEdit> {
    let keyword = within(writer.code(), declaration).iter().find(|token| token.text == "final")?;
    let rest = writer.layout.after(keyword.end());
    let spaces = (rest.len() - rest.trim_start().len()) as u32;
    Some(TextEdit::replace(TextRange::new(keyword.start, keyword.end() + spaces), ""))
}

fn assignment(db: &dyn Db, writer: &mut Writer, field: FieldId, decl: &FieldDecl) -> Option<String> {
    let target = format!("this.{}", field.name);
    let Some(recipe) = copies::copy(db, field.class.members(db).field(field.name)?.ty) else {
        return Some(format!("{target} = null; // TODO: build it from `original`"));
    };
    let (mut before, after) = recipe.around(&target, &mut writer.imports);
    if let Recipe::Construct { .. } = recipe {
        let marks = field.class.marks_at(db, Place::Field(field.name));
        let qualifiers = marks.filter(|mark| mark.position == Position::TOP && mark.is_type_qualifier());
        let qualifiers: String = qualifiers.map(|mark| writer.qualifier(&mark.name) + " ").collect();
        before.insert_str(before.rfind(['.', ' '])? + 1, &qualifiers);
    }
    let is_always_set = decl.has_initializer || decl.modifiers.is_final();
    let guard = if is_always_set { String::new() } else { format!("if ({target} != null) ") };
    Some(format!("{guard}{target} = {before}{target}{after};"))
}

/// Adds the statements to the class's `constructFrom`, or writes one after `clone`.
fn definition(writer: &mut Writer, class: Class, clone: &MethodDecl, ty: &str, statements: &[String]) -> TextEdit {
    let (layout, whole) = (writer.layout, class.span(clone.span));
    let (end, indentation) = (layout.line_end(), layout.indentation(whole.start));
    let outer = layout.indentation(class.span(class.decl.span).start);
    let step = indentation.strip_prefix(outer).filter(|step| !step.is_empty()).unwrap_or("    ");
    let lines: String = statements.iter().map(|statement| format!("{end}{indentation}{step}{statement}")).collect();
    let mut methods = class.written_methods();
    if let Some(existing) = methods.find(|it| &*it.key.name == METHOD && it.params.len() == 1 && it.has_body) {
        let start = class.span(existing.body_span).start + 1;
        let is_crowded = !layout.rest_of_line(start).trim().is_empty();
        return TextEdit::insert(start, if is_crowded { format!("{lines}{end}{indentation}") } else { lines });
    }
    let (building, read_only) = (writer.qualifier("AssignsFields"), writer.qualifier("ReadOnly"));
    let header = format!("protected void {METHOD}({building} {ty} this, {read_only} {ty} original)");
    TextEdit::insert(whole.end, format!("{end}{end}{indentation}{header} {{{lines}{end}{indentation}}}"))
}
