//! The `lib/modules` image of JDK 9 and later. Its index is a perfect hash table, which is used in place.

use std::borrow::Cow;
use std::fs::File;
use std::path::{Path, PathBuf};

use memmap2::Mmap;

use crate::container::read_bounded;

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_SIZE: usize = 28;
const HASH_MULTIPLIER: u32 = 0x0100_0193;
const COMPRESSED_MAGIC: u32 = 0xCAFE_FAFA;
const COMPRESSED_HEADER_SIZE: usize = 29;
const DECOMPRESSOR_NAME_OFFSET: usize = 20;

pub(crate) struct Image {
    pub path: PathBuf,
    bytes: Mmap,
    big_endian: bool,
    table_length: usize,
    locations: usize,
    strings: usize,
    resources: usize,
}

/// A resource named `/module/parent/base.extension`; the name's parts are offsets into the string table.
pub(crate) struct Location {
    module: usize,
    parent: usize,
    base: usize,
    extension: usize,
    offset: usize,
    compressed_size: usize,
    size: usize,
}

impl Image {
    pub fn open(path: &Path) -> Result<Image, String> {
        let file = File::open(path).map_err(|error| error.to_string())?;
        // SAFETY: an installed image is replaced, never rewritten in place, since every running JVM maps it too.
        let bytes = unsafe { Mmap::map(&file) }.map_err(|error| error.to_string())?;
        let big_endian = bytes.starts_with(&MAGIC.to_be_bytes());
        let image =
            Image { path: path.to_owned(), bytes, big_endian, table_length: 0, locations: 0, strings: 0, resources: 0 };
        image.with_layout().ok_or_else(|| "it is not a JDK image, or it is cut short".to_owned())
    }

    fn with_layout(mut self) -> Option<Image> {
        let header = |index: usize| self.word(&self.bytes, 4 * index);
        let (magic, table_length, locations_size, strings_size) = (header(0)?, header(4)?, header(5)?, header(6)?);
        self.table_length = table_length as usize;
        self.locations = self.table_length.checked_mul(8)?.checked_add(HEADER_SIZE)?;
        self.strings = self.locations.checked_add(locations_size as usize)?;
        self.resources = self.strings.checked_add(strings_size as usize)?;
        (magic == MAGIC && table_length > 0 && self.resources <= self.bytes.len()).then_some(self)
    }

    fn word(&self, bytes: &[u8], offset: usize) -> Option<u32> {
        let word = *bytes.get(offset..)?.first_chunk()?;
        Some(if self.big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }

    fn string(&self, offset: usize) -> Option<&[u8]> {
        self.bytes[self.strings..self.resources].get(offset..)?.split(|&byte| byte == 0).next()
    }

    /// The one location that could have this name; the caller compares the names.
    fn candidate<'a>(&self, name: impl Iterator<Item = &'a u8> + Clone) -> Option<Location> {
        let slot = |seed: u32| {
            let hash = name.clone().fold(seed, |hash, &byte| hash.wrapping_mul(HASH_MULTIPLIER) ^ u32::from(byte));
            (hash & 0x7FFF_FFFF) as usize % self.table_length
        };
        let index = match self.word(&self.bytes, HEADER_SIZE + 4 * slot(HASH_MULTIPLIER))?.cast_signed() {
            0 => return None,
            seed @ 1.. => slot(seed.cast_unsigned()),
            direct => !direct as usize % self.table_length,
        };
        let start = self.word(&self.bytes, HEADER_SIZE + 4 * (self.table_length + index))?;
        let mut stream = self.bytes[self.locations..self.strings].get(start as usize..)?;
        let mut attributes = [0; 8];
        while let Some((&head @ 8.., rest)) = stream.split_first() {
            let (value, rest) = rest.split_at_checked(usize::from(head & 7) + 1)?;
            if let Some(attribute) = attributes.get_mut(usize::from(head >> 3)) {
                *attribute = value.iter().fold(0, |value, &byte| value << 8 | usize::from(byte));
            }
            stream = rest;
        }
        let [_, module, parent, base, extension, offset, compressed_size, size] = attributes;
        Some(Location { module, parent, base, extension, offset, compressed_size, size })
    }

    fn class_in(&self, module: &[u8], package: &str, simple: &str) -> Option<Location> {
        let parent = package.as_bytes().iter().map(|byte| if *byte == b'.' { &b'/' } else { byte });
        let separator: &[u8] = if package.is_empty() { b"" } else { b"/" };
        let folder = b"/".iter().chain(module).chain(b"/").chain(parent.clone()).chain(separator);
        let found = self.candidate(folder.chain(simple.as_bytes()).chain(b".class"))?;
        let is_match = self.string(found.base)? == simple.as_bytes()
            && self.string(found.parent)?.iter().eq(parent)
            && self.string(found.module)? == module
            && self.string(found.extension)? == b"class";
        is_match.then_some(found)
    }

    pub fn find_class(&self, binary_name: &str) -> Option<Location> {
        let (package, simple) = binary_name.rsplit_once('.')?;
        // `/packages/P` lists the modules that have P, as pairs of flags and a name.
        let modules = self.candidate(b"/packages/".iter().chain(package.as_bytes()))?;
        if self.string(modules.module)? != b"packages" {
            return None;
        }
        let mut pairs = self.stored(&modules)?.chunks_exact(8);
        pairs.find_map(|pair| self.class_in(self.string(self.word(pair, 4)? as usize)?, package, simple))
    }

    pub fn has_package(&self, package: &str) -> bool {
        let found = self.candidate(b"/packages/".iter().chain(package.as_bytes()));
        found.is_some_and(|found| self.string(found.base) == Some(package.as_bytes()))
    }

    pub fn find_module(&self, module: &str) -> Option<Location> {
        self.class_in(module.as_bytes(), "", "module-info")
    }

    fn stored(&self, location: &Location) -> Option<&[u8]> {
        let size = if location.compressed_size == 0 { location.size } else { location.compressed_size };
        self.bytes[self.resources..].get(location.offset..)?.get(..size)
    }

    pub fn read(&self, location: &Location) -> Result<Cow<'_, [u8]>, String> {
        let stored = self.stored(location).ok_or("the image is cut short")?;
        if location.compressed_size == 0 {
            return Ok(Cow::Borrowed(stored));
        }
        let decompressor = self.word(stored, DECOMPRESSOR_NAME_OFFSET).and_then(|name| self.string(name as usize));
        match (self.word(stored, 0), decompressor, stored.get(COMPRESSED_HEADER_SIZE..)) {
            (Some(COMPRESSED_MAGIC), Some(b"zip"), Some(deflated)) => {
                read_bounded(flate2::bufread::ZlibDecoder::new(deflated)).map(Cow::Owned)
            }
            _ => Err("the image is compressed with something other than zip; name another JDK with --jdk".to_owned()),
        }
    }
}
