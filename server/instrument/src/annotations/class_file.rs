//! Writes an annotation's class file (JVMS 4), so that making the jar needs no JDK.

use super::table::{Annotation, Element};

const MAGIC: u32 = 0xCAFE_BABE;
const JAVA_8: u16 = 52;
const PUBLIC_ABSTRACT: u16 = 0x0401;
const PUBLIC_ANNOTATION_INTERFACE: u16 = 0x2601;

const TAG_UTF8: u8 = 1;
const TAG_INTEGER: u8 = 3;
const TAG_CLASS: u8 = 7;

type Bytes = Vec<u8>;

fn number(value: u16) -> Bytes {
    value.to_be_bytes().to_vec()
}

/// A 16-bit count, then the items.
fn list(items: &[Bytes]) -> Bytes {
    [number(items.len() as u16), items.concat()].concat()
}

/// Each method adds a constant if it is new, and returns the bytes that refer to it.
#[derive(Default)]
struct ConstantPool(Vec<Bytes>);

impl ConstantPool {
    fn add(&mut self, tag: u8, payload: &[u8]) -> Bytes {
        let constant = [&[tag], payload].concat();
        let index = self.0.iter().position(|known| *known == constant).unwrap_or_else(|| {
            self.0.push(constant);
            self.0.len() - 1
        });
        number(index as u16 + 1)
    }

    fn text(&mut self, ascii: &str) -> Bytes {
        self.add(TAG_UTF8, &[&number(ascii.len() as u16), ascii.as_bytes()].concat())
    }

    fn class(&mut self, name: &str) -> Bytes {
        let name = self.text(name);
        self.add(TAG_CLASS, &name)
    }

    fn attribute(&mut self, name: &str, body: Bytes) -> Bytes {
        [self.text(name), (body.len() as u32).to_be_bytes().to_vec(), body].concat()
    }

    /// The descriptor of a type in `java.lang.annotation`.
    fn meta_type(&mut self, name: &str) -> Bytes {
        self.text(&format!("Ljava/lang/annotation/{name};"))
    }

    fn enum_value(&mut self, ty: &str, constant: &str) -> Bytes {
        [vec![b'e'], self.meta_type(ty), self.text(constant)].concat()
    }

    fn meta_annotation(&mut self, name: &str, value: Option<Bytes>) -> Bytes {
        let pair = value.map(|value| [self.text("value"), value].concat());
        [self.meta_type(name), list(pair.as_slice())].concat()
    }

    fn method(&mut self, element: &Element) -> Bytes {
        let (name, descriptor, default) = match element {
            Element::Text(name) => (name, "()Ljava/lang/String;", None),
            Element::Flag(name) => (name, "()Z", Some([vec![b'Z'], self.add(TAG_INTEGER, &[0; 4])].concat())),
        };
        let default = default.map(|value| self.attribute("AnnotationDefault", value));
        [number(PUBLIC_ABSTRACT), self.text(name), self.text(descriptor), list(default.as_slice())].concat()
    }
}

pub(super) fn write(annotation: &Annotation) -> Bytes {
    let mut pool = ConstantPool::default();
    let retention = pool.enum_value("RetentionPolicy", "CLASS");
    let targets: Vec<Bytes> = annotation.targets.iter().map(|target| pool.enum_value("ElementType", target)).collect();
    let meta_annotations = list(&[
        pool.meta_annotation("Documented", None),
        pool.meta_annotation("Retention", Some(retention)),
        pool.meta_annotation("Target", Some([vec![b'['], list(&targets)].concat())),
    ]);
    let source_file = pool.text(&format!("{}.java", annotation.name));
    let methods: Vec<Bytes> = annotation.elements.iter().map(|element| pool.method(element)).collect();
    let fields = [];
    let class = [
        number(PUBLIC_ANNOTATION_INTERFACE),
        pool.class(&format!("tenure/qual/{}", annotation.name)),
        pool.class("java/lang/Object"),
        list(&[pool.class("java/lang/annotation/Annotation")]),
        list(&fields),
        list(&methods),
        list(&[
            pool.attribute("SourceFile", source_file),
            pool.attribute("RuntimeVisibleAnnotations", meta_annotations),
        ]),
    ];
    let header = [MAGIC.to_be_bytes().to_vec(), number(0), number(JAVA_8), number(pool.0.len() as u16 + 1)];
    [header.concat(), pool.0.concat(), class.concat()].concat()
}
