//! Interned strings.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;
use std::{cmp, fmt, ops, ptr};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A string that is copied and compared as a pointer, and ordered as text.
///
/// Its hash differs from run to run, so no output may follow the order of a hash map keyed by names.
#[derive(Clone, Copy)]
pub struct Name(&'static &'static str);

static NAMES: LazyLock<DashMap<&'static str, Name, FxBuildHasher>> = LazyLock::new(DashMap::default);

thread_local! {
    /// Spares the shared table's lock for names that this thread has seen.
    static SEEN: RefCell<FxHashMap<&'static str, Name>> = RefCell::default();
}

/// The [`Name`] of a literal, interned once.
#[macro_export]
macro_rules! name {
    ($text:expr) => {{
        static NAME: std::sync::LazyLock<$crate::Name> = std::sync::LazyLock::new(|| $crate::Name::new($text));
        *NAME
    }};
}

impl Name {
    pub fn new(text: &str) -> Name {
        SEEN.with_borrow_mut(|seen| {
            if let Some(&name) = seen.get(text) {
                return name;
            }
            let known = NAMES.get(text).map(|name| *name);
            let name = known.unwrap_or_else(|| {
                let text: &'static str = Box::leak(text.into());
                *NAMES.entry(text).or_insert_with(|| Name(Box::leak(Box::new(text))))
            });
            seen.insert(name.as_str(), name);
            name
        })
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }

    /// What follows the last dot.
    pub fn simple(self) -> &'static str {
        self.0.rsplit('.').next().unwrap_or_default()
    }
}

impl Default for Name {
    fn default() -> Name {
        name!("")
    }
}

impl ops::Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.0
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ptr::hash(self.0, state);
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> cmp::Ordering {
        self.0.cmp(other.0)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}
