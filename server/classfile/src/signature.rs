//! Descriptors and generic signatures (JVMS 4.3 and 4.7.9.1). A descriptor is a signature without generics.

use crate::reader::Malformed;
use crate::types::{TypeParamSig, TypeSig};

const MALFORMED: Malformed = "it has a malformed signature";
/// Above the 255 dimensions that an array may have, and far below what exhausts the stack.
const MAX_DEPTH: usize = 300;

#[derive(Default)]
pub(crate) struct TypeParams {
    pub params: Vec<TypeParamSig>,
    /// Whether each parameter's first bound is an interface: type annotations then count its bounds from 1.
    pub lacks_class_bound: Vec<bool>,
}

pub(crate) struct MethodType {
    pub type_params: TypeParams,
    pub params: Vec<TypeSig>,
    pub result: TypeSig,
}

pub(crate) fn field_type(text: &str) -> Result<TypeSig, Malformed> {
    Parser(text).ty(0)
}

/// The type parameters, and the superclass followed by the interfaces.
pub(crate) fn class_header(text: &str) -> Result<(TypeParams, Vec<TypeSig>), Malformed> {
    let mut parser = Parser(text);
    let type_params = parser.type_params()?;
    let mut supertypes = vec![parser.ty(0)?];
    while !parser.0.is_empty() {
        supertypes.push(parser.ty(0)?);
    }
    Ok((type_params, supertypes))
}

pub(crate) fn method_type(text: &str) -> Result<MethodType, Malformed> {
    let mut parser = Parser(text);
    let type_params = parser.type_params()?;
    if !parser.eat('(') {
        return Err(MALFORMED);
    }
    let mut params = Vec::new();
    while !parser.eat(')') {
        params.push(parser.ty(0)?);
    }
    Ok(MethodType { type_params, params, result: parser.ty(0)? })
}

struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn eat(&mut self, expected: char) -> bool {
        self.0.strip_prefix(expected).map(|rest| self.0 = rest).is_some()
    }

    fn until(&mut self, ends: &[char]) -> Result<&'a str, Malformed> {
        let (name, rest) = self.0.split_at(self.0.find(ends).ok_or(MALFORMED)?);
        self.0 = rest;
        Ok(name)
    }

    fn type_params(&mut self) -> Result<TypeParams, Malformed> {
        let mut all = TypeParams::default();
        if self.eat('<') {
            while !self.eat('>') {
                let name = self.until(&[':'])?.to_owned();
                all.lacks_class_bound.push(self.0.starts_with("::"));
                let mut bounds = Vec::new();
                while self.eat(':') {
                    if !self.0.starts_with([':', '>']) {
                        bounds.push(self.ty(0)?);
                    }
                }
                all.params.push(TypeParamSig { name, bounds });
            }
        }
        Ok(all)
    }

    fn ty(&mut self, depth: usize) -> Result<TypeSig, Malformed> {
        let letter = self.0.chars().next().filter(|_| depth < MAX_DEPTH).ok_or(MALFORMED)?;
        self.eat(letter);
        match letter {
            'B' | 'C' | 'D' | 'F' | 'I' | 'J' | 'S' | 'V' | 'Z' => Ok(TypeSig::Primitive(letter)),
            '[' => Ok(TypeSig::Array(Box::new(self.ty(depth + 1)?))),
            'T' => {
                let name = self.until(&[';'])?.to_owned();
                self.eat(';');
                Ok(TypeSig::Variable(name))
            }
            'L' => self.class_type(depth),
            _ => Err(MALFORMED),
        }
    }

    fn class_type(&mut self, depth: usize) -> Result<TypeSig, Malformed> {
        let mut name = self.until(&['<', '.', ';'])?.replace('/', ".");
        let mut outer = None;
        for depth in depth..MAX_DEPTH {
            let args = self.type_args(depth + 1)?;
            if self.eat(';') {
                return Ok(TypeSig::Class { name, args, outer });
            }
            if !self.eat('.') {
                break;
            }
            let inner = format!("{name}${}", self.until(&['<', '.', ';'])?);
            if outer.is_some() || !args.is_empty() {
                outer = Some(Box::new(TypeSig::Class { name, args, outer }));
            }
            name = inner;
        }
        Err(MALFORMED)
    }

    fn type_args(&mut self, depth: usize) -> Result<Vec<TypeSig>, Malformed> {
        let mut args = Vec::new();
        if self.eat('<') {
            while !self.eat('>') {
                args.push(if self.eat('*') {
                    TypeSig::Wildcard
                } else if self.eat('+') {
                    TypeSig::Extends(Box::new(self.ty(depth)?))
                } else if self.eat('-') {
                    TypeSig::Super(Box::new(self.ty(depth)?))
                } else {
                    self.ty(depth)?
                });
            }
        }
        Ok(args)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_nesting_is_refused() {
        assert!(field_type(&"[".repeat(60_000)).is_err());
        assert!(field_type(&"La<".repeat(20_000)).is_err());
        assert!(field_type(&format!("La<*>{};", ".b".repeat(30_000))).is_err());
        assert!(field_type(&format!("{}I", "[".repeat(255))).is_ok());
    }
}
