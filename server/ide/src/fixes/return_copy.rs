//! Hands out a copy of owned state, or a read-only view of it.
//!
//! `return items;` becomes `return new ArrayList<>(items);` or `return Collections.unmodifiableList(items);`.

use tenure_java::{FileSpan, MethodId, Ty};

use super::{Menu, copies};
use crate::outline;

pub fn offer(menu: &mut Menu, value: FileSpan, ty: Ty) {
    let db = menu.db;
    let class = outline::classes_around(db, value.file, value.span.start).last();
    let method =
        class.and_then(|class| Some(MethodId { class: class.id, key: class.method_at(value.span.start)?.key }));
    let place = match method {
        Some(method) if !menu.touches(value) => format!(" from `{}.{}()`", method.class.simple_name(), method.name()),
        _ => format!(" of {}", copies::subject(db, value)),
    };
    if let Some(copy) = copies::copy(db, ty) {
        menu.offer(format!("Return a copy{place}"), || copy.apply(db, value));
    }
    // Code that is seen to change the state would still try, and fail at run time.
    let is_only_read = menu.mended.as_ref().is_none_or(|mended| matches!(mended.code, "exposed-rep" | "escapes"));
    let result = method.and_then(|method| method.get(db)).map(|method| method.result);
    if let Some(view) = result.and_then(|result| copies::view(db, ty, result)).filter(|_| is_only_read) {
        menu.offer(format!("Return a read-only view{place}"), || view.apply(db, value));
    }
}
