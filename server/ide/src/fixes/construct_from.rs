use super::Menu;
pub fn offer(_: &mut Menu, _: tenure_java::MethodId, _: &[tenure_java::FieldId]) {}
