//! Bounds-checked access to the bytes and the constant pool of a class file.

use std::borrow::Cow;

/// What is wrong with a class file.
pub(crate) type Malformed = &'static str;

const MAGIC: u32 = 0xCAFE_BABE;

mod tag {
    pub const UTF8: u8 = 1;
    pub const INTEGER: u8 = 3;
    pub const LONG: u8 = 5;
    pub const DOUBLE: u8 = 6;
    pub const CLASS: u8 = 7;
    pub const MODULE: u8 = 19;
    pub const PACKAGE: u8 = 20;
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        let (taken, rest) = self.0.split_at_checked(count).ok_or("it is cut short")?;
        self.0 = rest;
        Ok(taken)
    }

    pub fn u8(&mut self) -> Result<u8, Malformed> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Result<u16, Malformed> {
        Ok(u16::from_be_bytes([self.u8()?, self.u8()?]))
    }

    pub fn u32(&mut self) -> Result<u32, Malformed> {
        Ok(u32::from(self.u16()?) << 16 | u32::from(self.u16()?))
    }

    /// Reads a 16-bit count, then that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Malformed>) -> Result<Vec<T>, Malformed> {
        (0..self.u16()?).map(|_| item(self)).collect()
    }
}

/// The tag and the undecoded payload of each constant.
pub(crate) struct ConstantPool<'a>(Vec<(u8, &'a [u8])>);

impl<'a> ConstantPool<'a> {
    /// Reads from the start of a class file to the end of its constant pool.
    pub fn read(input: &mut Reader<'a>) -> Result<Self, Malformed> {
        if input.u32()? != MAGIC {
            return Err("it does not start as a class file does");
        }
        let _version = input.u32()?;
        let count = usize::from(input.u16()?);
        let mut constants: Vec<(u8, &[u8])> = Vec::with_capacity(count + 1);
        constants.push((0, &[]));
        while constants.len() < count {
            let tag = input.u8()?;
            let length = match tag {
                tag::UTF8 => usize::from(input.u16()?),
                7 | 8 | 16 | 19 | 20 => 2,
                15 => 3,
                3 | 4 | 9..=12 | 17 | 18 => 4,
                tag::LONG | tag::DOUBLE => 8,
                _ => return Err("it has an unknown kind of constant"),
            };
            constants.push((tag, input.take(length)?));
            if matches!(tag, tag::LONG | tag::DOUBLE) {
                constants.push((0, &[]));
            }
        }
        Ok(ConstantPool(constants))
    }

    fn payload(&self, index: u16, tags: &[u8]) -> Result<&'a [u8], Malformed> {
        match self.0.get(usize::from(index)) {
            Some((tag, payload)) if tags.contains(tag) => Ok(payload),
            _ => Err("it refers to a constant that it does not have"),
        }
    }

    pub fn text(&self, index: u16) -> Result<Cow<'a, str>, Malformed> {
        let bytes = self.payload(index, &[tag::UTF8])?;
        Ok(cesu8::from_java_cesu8(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes)))
    }

    pub fn integer(&self, index: u16) -> Result<u32, Malformed> {
        Reader(self.payload(index, &[tag::INTEGER])?).u32()
    }

    /// The dotted name of a class, package or module.
    pub fn name(&self, index: u16) -> Result<String, Malformed> {
        let text = Reader(self.payload(index, &[tag::CLASS, tag::MODULE, tag::PACKAGE])?).u16()?;
        Ok(self.text(text)?.replace('/', "."))
    }
}

/// The attributes of a class or member, undecoded, so that code is never looked at.
pub(crate) struct Attributes<'a>(Vec<(&'a [u8], Reader<'a>)>);

impl<'a> Attributes<'a> {
    pub fn read(input: &mut Reader<'a>, pool: &ConstantPool<'a>) -> Result<Self, Malformed> {
        let attributes = input.list(|input| {
            let name = pool.payload(input.u16()?, &[tag::UTF8])?;
            let length = input.u32()? as usize;
            Ok((name, Reader(input.take(length)?)))
        })?;
        Ok(Attributes(attributes))
    }

    pub fn get(&self, name: &str) -> Option<Reader<'a>> {
        self.0.iter().find(|(found, _)| *found == name.as_bytes()).map(|(_, body)| *body)
    }
}
