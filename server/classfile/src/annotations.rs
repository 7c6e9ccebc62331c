//! The ownership annotations among a declaration's attributes (JVMS 4.7.16 to 4.7.21).

use crate::reader::{Attributes, ConstantPool, Malformed, Reader};
use crate::types::{AnnotationSig, AnnotationTarget};

/// The packages whose annotations say something about ownership.
pub const OWNERSHIP_PACKAGES: [&str; 7] = [
    "checkers.inference.ownership.quals",
    "checkers.inference.universe.quals",
    "checkers.oigj.quals",
    "org.checkerframework.checker.oigj.qual",
    JML_PACKAGE,
    "tenure.qual",
    "universe.qual",
];
const JML_PACKAGE: &str = "org.jmlspecs.annotation";
const JML_OWNERSHIP_NAMES: [&str; 4] = ["Rep", "Peer", "Readonly", "Pure"];
const MAX_DEPTH: usize = 64;

fn is_about_ownership(annotation: &str) -> bool {
    annotation.rsplit_once('.').is_some_and(|(package, simple)| {
        OWNERSHIP_PACKAGES.contains(&package) && (package != JML_PACKAGE || JML_OWNERSHIP_NAMES.contains(&simple))
    })
}

/// What is needed to turn the class file's indices into the source's.
#[derive(Default)]
pub(crate) struct Shape<'a> {
    pub parameters: usize,
    pub lacks_class_bound: &'a [bool],
}

pub(crate) fn read(
    attributes: &Attributes,
    pool: &ConstantPool,
    shape: &Shape,
) -> Result<Vec<AnnotationSig>, Malformed> {
    let bodies = |names: [&str; 2]| names.map(|name| attributes.get(name)).into_iter().flatten();
    let mut on_types = Vec::new();
    for mut input in bodies(["RuntimeVisibleTypeAnnotations", "RuntimeInvisibleTypeAnnotations"]) {
        for _ in 0..input.u16()? {
            let target = type_target(&mut input, shape)?;
            let path = type_path(&mut input)?;
            let found = annotation(&mut input, pool, 0)?;
            on_types.extend(found.zip(target).map(|(found, target)| AnnotationSig { target, path, ..found }));
        }
    }

    let mut declared = Vec::new();
    for mut input in bodies(["RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations"]) {
        declared.extend(input.list(|input| annotation(input, pool, 0))?.into_iter().flatten());
    }
    for mut input in bodies(["RuntimeVisibleParameterAnnotations", "RuntimeInvisibleParameterAnnotations"]) {
        let count = input.u8()?;
        // Some compilers count a constructor's implicit parameters here.
        let implicit = usize::from(count).saturating_sub(shape.parameters) as u8;
        for index in 0..count {
            let found = input.list(|input| annotation(input, pool, 0))?;
            if let Some(index) = index.checked_sub(implicit) {
                let target = AnnotationTarget::Parameter(index);
                declared.extend(found.into_iter().flatten().map(|found| AnnotationSig { target, ..found }));
            }
        }
    }

    // An annotation that may stand on both declarations and types is stored twice; only the type's copy has the path.
    declared.retain(|found| {
        let twin = if found.target == AnnotationTarget::Declaration { AnnotationTarget::Type } else { found.target };
        !on_types.iter().any(|other| other.name == found.name && other.target == twin)
    });
    declared.append(&mut on_types);
    Ok(declared)
}

fn type_target(input: &mut Reader, shape: &Shape) -> Result<Option<AnnotationTarget>, Malformed> {
    Ok(match input.u8()? {
        // `<@Any T>` is read as an annotation on T's first bound.
        0x00 | 0x01 => Some(AnnotationTarget::Bound(input.u8()?, 0)),
        0x10 => Some(AnnotationTarget::Supertype(input.u16()?.wrapping_add(1))),
        0x11 | 0x12 => {
            let (parameter, bound) = (input.u8()?, input.u8()?);
            let skipped = shape.lacks_class_bound.get(usize::from(parameter)) == Some(&true);
            Some(AnnotationTarget::Bound(parameter, bound.saturating_sub(u8::from(skipped))))
        }
        0x13 | 0x14 => Some(AnnotationTarget::Type),
        0x15 => Some(AnnotationTarget::Receiver),
        0x16 => Some(AnnotationTarget::Parameter(input.u8()?)),
        // A thrown type, and the places in code that some compilers misfile under the method.
        0x17 | 0x42..=0x46 => input.take(2).map(|_| None)?,
        0x40 | 0x41 => input.list(|input| input.take(6)).map(|_| None)?,
        0x47..=0x4B => input.take(3).map(|_| None)?,
        _ => return Err("it has a type annotation with an unknown target"),
    })
}

fn type_path(input: &mut Reader) -> Result<Vec<u8>, Malformed> {
    const ARRAY_ELEMENT: u8 = 0;
    const TYPE_ARGUMENT: u8 = 3;
    let length = usize::from(input.u8()?);
    let steps = input.take(2 * length)?.chunks_exact(2);
    Ok(steps.filter(|step| matches!(step[0], ARRAY_ELEMENT | TYPE_ARGUMENT)).map(|step| step[1]).collect())
}

/// Reads one annotation, and returns it if it is about ownership.
fn annotation(input: &mut Reader, pool: &ConstantPool, depth: usize) -> Result<Option<AnnotationSig>, Malformed> {
    let descriptor = pool.text(input.u16()?)?;
    let name = descriptor.strip_prefix('L').unwrap_or_default().trim_end_matches(';').replace('/', ".");
    let mut values = Vec::new();
    for _ in 0..input.u16()? {
        let element = pool.text(input.u16()?)?;
        let texts = element_value(input, pool, depth + 1)?;
        values.extend(texts.into_iter().map(|text| (element.to_string(), text)));
    }
    let target = AnnotationTarget::Declaration;
    Ok(is_about_ownership(&name).then(|| AnnotationSig { name, target, path: Vec::new(), values }))
}

fn element_value(input: &mut Reader, pool: &ConstantPool, depth: usize) -> Result<Vec<String>, Malformed> {
    if depth > MAX_DEPTH {
        return Err("its annotations nest too deeply");
    }
    match input.u8()? {
        b's' => Ok(vec![pool.text(input.u16()?)?.into_owned()]),
        b'Z' => Ok(vec![(pool.integer(input.u16()?)? != 0).to_string()]),
        b'[' => Ok(input.list(|input| element_value(input, pool, depth + 1))?.concat()),
        b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'c' => input.take(2).map(|_| Vec::new()),
        b'e' => input.take(4).map(|_| Vec::new()),
        b'@' => annotation(input, pool, depth).map(|_| Vec::new()),
        _ => Err("it has an annotation with an unknown kind of value"),
    }
}
