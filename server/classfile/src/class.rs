//! Decodes a class file (JVMS 4.1) to a [`ClassSig`], or a module descriptor to its exports.

use crate::annotations::{self, Shape};
use crate::reader::{Attributes, ConstantPool, Malformed, Reader};
use crate::signature::{self, TypeParams};
use crate::types::{ClassSig, FieldSig, MethodSig, TypeSig};

const ACC_STATIC: u16 = 0x0008;
const ACC_SUPER: u16 = 0x0020;
const ACC_TRANSITIVE: u16 = 0x0020;
const ACC_BRIDGE: u16 = 0x0040;
const ACC_SYNTHETIC: u16 = 0x1000;
const ACC_ENUM: u16 = 0x4000;

struct Member<'a> {
    flags: u16,
    name: u16,
    descriptor: u16,
    attributes: Attributes<'a>,
}

impl Member<'_> {
    fn is_synthetic(&self) -> bool {
        self.flags & ACC_SYNTHETIC != 0 || self.attributes.get("Synthetic").is_some()
    }
}

struct ClassFile<'a> {
    pool: ConstantPool<'a>,
    flags: u16,
    this: u16,
    superclass: u16,
    interfaces: Vec<u16>,
    fields: Vec<Member<'a>>,
    methods: Vec<Member<'a>>,
    attributes: Attributes<'a>,
}

impl<'a> ClassFile<'a> {
    fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let input = &mut Reader(bytes);
        let pool = ConstantPool::read(input)?;
        let member = |input: &mut Reader<'a>| {
            let (flags, name, descriptor) = (input.u16()?, input.u16()?, input.u16()?);
            Ok(Member { flags, name, descriptor, attributes: Attributes::read(input, &pool)? })
        };
        Ok(ClassFile {
            flags: input.u16()?,
            this: input.u16()?,
            superclass: input.u16()?,
            interfaces: input.list(Reader::u16)?,
            fields: input.list(member)?,
            methods: input.list(member)?,
            attributes: Attributes::read(input, &pool)?,
            pool,
        })
    }

    /// Parses a `Signature` attribute. The JVM never checks these and obfuscators break them, so a bad one is ignored.
    fn generic<T>(&self, attributes: &Attributes, parse: fn(&str) -> Result<T, Malformed>) -> Option<T> {
        parse(&self.pool.text(attributes.get("Signature")?.u16().ok()?).ok()?).ok()
    }

    fn header(&self) -> Result<(TypeParams, Option<TypeSig>, Vec<TypeSig>), Malformed> {
        if let Some((type_params, mut supertypes)) = self.generic(&self.attributes, signature::class_header) {
            return Ok((type_params, Some(supertypes.remove(0)), supertypes));
        }
        let plain = |index| Ok(TypeSig::Class { name: self.pool.name(index)?, args: Vec::new(), outer: None });
        let superclass = (self.superclass != 0).then(|| plain(self.superclass)).transpose()?;
        let interfaces = self.interfaces.iter().copied().map(plain).collect::<Result<_, Malformed>>()?;
        Ok((TypeParams::default(), superclass, interfaces))
    }

    fn add_nesting(&self, class: &mut ClassSig) -> Result<(), Malformed> {
        let Some(mut input) = self.attributes.get("InnerClasses") else { return Ok(()) };
        for _ in 0..input.u16()? {
            let (inner, outer, simple, flags) = (input.u16()?, input.u16()?, input.u16()?, input.u16()?);
            let inner = self.pool.name(inner)?;
            let outer = (outer != 0 && simple != 0).then(|| self.pool.name(outer)).transpose()?;
            if inner == class.name {
                class.flags = flags;
                // An outer name is always shorter, which rules out cycles.
                class.outer = outer.filter(|outer| outer.len() < inner.len());
            } else if outer.as_ref() == Some(&class.name) && flags & ACC_SYNTHETIC == 0 {
                class.member_classes.push((self.pool.text(simple)?.into_owned(), inner));
            }
        }
        Ok(())
    }

    fn record_components(&self) -> Result<Vec<String>, Malformed> {
        let Some(mut input) = self.attributes.get("Record") else { return Ok(Vec::new()) };
        input.list(|input| {
            let (name, _descriptor) = (input.u16()?, input.u16()?);
            Attributes::read(input, &self.pool)?;
            Ok(self.pool.text(name)?.into_owned())
        })
    }

    fn field(&self, field: &Member) -> Result<FieldSig, Malformed> {
        let ty = match self.generic(&field.attributes, signature::field_type) {
            Some(ty) => ty,
            None => signature::field_type(&self.pool.text(field.descriptor)?)?,
        };
        let annotations = annotations::read(&field.attributes, &self.pool, &Shape::default())?;
        Ok(FieldSig { name: self.pool.text(field.name)?.into_owned(), flags: field.flags, ty, annotations })
    }

    fn method(&self, method: &Member, implicit_constructor_params: usize) -> Result<MethodSig, Malformed> {
        let name = self.pool.text(method.name)?.into_owned();
        let erased = signature::method_type(&self.pool.text(method.descriptor)?)?;
        let erased_count = erased.params.len();
        let mut ty = self.generic(&method.attributes, signature::method_type).unwrap_or(erased);
        // javac leaves implicit parameters out of a generic signature; other compilers do not.
        if name == "<init>" && ty.params.len() == erased_count {
            ty.params.drain(..implicit_constructor_params.min(erased_count));
        }
        let shape = Shape { parameters: ty.params.len(), lacks_class_bound: &ty.type_params.lacks_class_bound };
        Ok(MethodSig {
            name,
            flags: method.flags,
            annotations: annotations::read(&method.attributes, &self.pool, &shape)?,
            type_params: ty.type_params.params,
            params: ty.params,
            result: ty.result,
        })
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<ClassSig, Malformed> {
    let file = ClassFile::read(bytes)?;
    let (type_params, superclass, interfaces) = file.header()?;
    let shape = Shape { parameters: 0, lacks_class_bound: &type_params.lacks_class_bound };
    let fields = file.fields.iter().filter(|field| !field.is_synthetic());
    let mut class = ClassSig {
        name: file.pool.name(file.this)?,
        flags: file.flags & !ACC_SUPER,
        is_record: file.attributes.get("Record").is_some(),
        record_components: file.record_components()?,
        outer: None,
        member_classes: Vec::new(),
        annotations: annotations::read(&file.attributes, &file.pool, &shape)?,
        type_params: type_params.params,
        superclass,
        interfaces,
        fields: fields.map(|field| file.field(field)).collect::<Result<_, _>>()?,
        methods: Vec::new(),
    };
    file.add_nesting(&mut class)?;
    let has_outer_instance = class.outer.is_some() && class.flags & ACC_STATIC == 0;
    let implicit_params = if class.flags & ACC_ENUM != 0 { 2 } else { usize::from(has_outer_instance) };
    for method in &file.methods {
        if !method.is_synthetic() && method.flags & ACC_BRIDGE == 0 && file.pool.text(method.name)? != "<clinit>" {
            class.methods.push(file.method(method, implicit_params)?);
        }
    }
    Ok(class)
}

/// What importing a module brings into scope.
pub(crate) struct Module {
    pub name: String,
    pub transitive_requires: Vec<String>,
    /// Packages exported to everyone.
    pub exports: Vec<String>,
}

pub(crate) fn decode_module(bytes: &[u8]) -> Result<Module, Malformed> {
    let ClassFile { pool, attributes, .. } = ClassFile::read(bytes)?;
    let mut input = attributes.get("Module").ok_or("it describes no module")?;
    let (name, _flags, _version) = (input.u16()?, input.u16()?, input.u16()?);
    let requires = input.list(|input| {
        let (module, flags, _version) = (input.u16()?, input.u16()?, input.u16()?);
        (flags & ACC_TRANSITIVE != 0).then(|| pool.name(module)).transpose()
    })?;
    let exports = input.list(|input| {
        let (package, _flags) = (input.u16()?, input.u16()?);
        input.list(Reader::u16)?.is_empty().then(|| pool.name(package)).transpose()
    })?;
    Ok(Module {
        name: pool.name(name)?,
        transitive_requires: requires.into_iter().flatten().collect(),
        exports: exports.into_iter().flatten().collect(),
    })
}
