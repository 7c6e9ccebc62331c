//! Types as they are written.

use crate::{Annotation, Name, SpanId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeRef {
    pub kind: TypeKind,
    /// Those among a declaration's modifiers are here too, on the innermost element type, as Java has it.
    pub annotations: Vec<Annotation>,
    pub span: SpanId,
    /// Starts where a qualifier would be written and ends where an owner list would: `Entry<K, V>` in
    /// `Map.Entry<K, V>`, or one pair of an array's brackets.
    pub anchor: SpanId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Primitive(Primitive),
    Named {
        /// Dotted, as written.
        name: Name,
        /// The binary name of the local class that the first segment names.
        local: Option<Name>,
        args: Box<[TypeRef]>,
        /// Those of `Outer<A>.Inner`.
        outer_args: Box<[TypeRef]>,
        diamond: bool,
    },
    Array(Box<TypeRef>),
    Wildcard(Option<(Variance, Box<TypeRef>)>),
    /// `var`, or a type that is left out or does not parse.
    Inferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    Extends,
    Super,
}

/// In the order of widening, apart from `char`, which nothing widens to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Primitive {
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    Boolean,
    Void,
}

impl Primitive {
    pub const ALL: [Primitive; 9] = {
        use Primitive::*;
        [Byte, Short, Char, Int, Long, Float, Double, Boolean, Void]
    };

    pub fn keyword(self) -> &'static str {
        ["byte", "short", "char", "int", "long", "float", "double", "boolean", "void"][self as usize]
    }
}

/// A place inside a type: the steps from the outermost type through type arguments and array elements.
/// A wildcard and its bound are one place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(u32);

impl Position {
    pub const TOP: Position = Position(0);
    const STEP_BITS: u32 = 4;

    /// Type argument `index`, or with 0 an array's element. `None` past 8 levels or 15 arguments.
    pub fn child(self, index: usize) -> Option<Position> {
        let fits = index + 1 < 1 << Self::STEP_BITS && self.0.leading_zeros() >= Self::STEP_BITS;
        fits.then(|| Position(self.0 << Self::STEP_BITS | (index as u32 + 1)))
    }

    pub fn steps(self) -> impl Iterator<Item = usize> {
        let levels = (u32::BITS - self.0.leading_zeros()).div_ceil(Self::STEP_BITS);
        (0..levels).rev().map(move |level| (self.0 >> (level * Self::STEP_BITS) & 0xF) as usize - 1)
    }
}

impl TypeRef {
    fn children(&self) -> &[TypeRef] {
        match &self.kind {
            TypeKind::Named { args, .. } => args,
            TypeKind::Array(element) => std::slice::from_ref(element),
            TypeKind::Wildcard(Some((_, bound))) => bound.children(),
            _ => &[],
        }
    }

    /// The type written at `position`; for a bounded wildcard, its bound.
    pub fn at(&self, position: Position) -> Option<&TypeRef> {
        let found = position.steps().try_fold(self, |ty, step| ty.children().get(step))?;
        match &found.kind {
            TypeKind::Wildcard(Some((_, bound))) => Some(bound),
            _ => Some(found),
        }
    }

    /// Visits every annotation in the type, outermost first.
    pub fn each_annotation<'a>(&'a self, position: Position, visit: &mut impl FnMut(Position, &'a Annotation)) {
        self.annotations.iter().for_each(|annotation| visit(position, annotation));
        if let TypeKind::Wildcard(Some((_, bound))) = &self.kind {
            return bound.each_annotation(position, visit);
        }
        for (index, child) in self.children().iter().enumerate() {
            if let Some(position) = position.child(index) {
                child.each_annotation(position, visit);
            }
        }
    }

    pub(crate) fn innermost_mut(&mut self) -> &mut TypeRef {
        match self.kind {
            TypeKind::Array(ref mut element) => element.innermost_mut(),
            _ => self,
        }
    }

    pub(crate) fn without_annotations(&self) -> TypeRef {
        let bare = |ty: &TypeRef| Box::new(ty.without_annotations());
        let mut kind = self.kind.clone();
        match &mut kind {
            TypeKind::Named { args, .. } => args.iter_mut().for_each(|arg| *arg = arg.without_annotations()),
            TypeKind::Array(inner) | TypeKind::Wildcard(Some((_, inner))) => *inner = bare(inner),
            _ => {}
        }
        TypeRef { kind, annotations: Vec::new(), ..*self }
    }
}
