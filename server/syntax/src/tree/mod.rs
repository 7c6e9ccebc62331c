//! The syntax tree, as a list of nodes. It has the shape of tree-sitter's Java grammar, whichever parser made it.

mod descent;
mod recovery;
#[cfg(test)]
mod tests;

use crate::cook::Cooked;

macro_rules! grammar_names {
    ($enum:ident: $($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $enum { Other, $($variant),* }

        impl $enum {
            fn named(text: Option<&str>) -> $enum {
                match text { $(Some($text) => $enum::$variant,)* _ => $enum::Other }
            }
        }
    };
}

grammar_names! { Kind:
    Token "" Error "ERROR" Package "package_declaration" Import "import_declaration" Asterisk "asterisk"
    Class "class_declaration" Interface "interface_declaration" Enum "enum_declaration" Record "record_declaration"
    AnnotationType "annotation_type_declaration" AnnotationElement "annotation_type_element_declaration"
    ClassBody "class_body" EnumConstant "enum_constant" EnumMembers "enum_body_declarations" Superclass "superclass"
    SuperInterfaces "super_interfaces" ExtendsInterfaces "extends_interfaces" FieldDecl "field_declaration"
    ConstantDecl "constant_declaration" Method "method_declaration" Constructor "constructor_declaration"
    CompactConstructor "compact_constructor_declaration" StaticInitializer "static_initializer"
    Word "visibility" Modifier "modifier" Modifiers "modifiers" Marker "marker_annotation" Annotation "annotation" Pair "element_value_pair"
    ValueArray "element_value_array_initializer" TypeParameter "type_parameter" TypeBound "type_bound"
    Parameter "formal_parameter" SpreadParameter "spread_parameter" ReceiverParameter "receiver_parameter"
    Declarator "variable_declarator" Identifier "identifier" ScopedIdentifier "scoped_identifier"
    VoidType "void_type" IntegralType "integral_type" FloatType "floating_point_type" BooleanType "boolean_type"
    TypeIdentifier "type_identifier" ScopedType "scoped_type_identifier" GenericType "generic_type"
    ArrayType "array_type" AnnotatedType "annotated_type" Wildcard "wildcard" TypeArguments "type_arguments"
    Dimensions "dimensions" DimensionExpr "dimensions_expr"
    Block "block" ConstructorBody "constructor_body" LocalDecl "local_variable_declaration"
    ExprStatement "expression_statement" Labeled "labeled_statement" If "if_statement" While "while_statement"
    Do "do_statement" For "for_statement" ForEach "enhanced_for_statement" Assert "assert_statement"
    Break "break_statement" Continue "continue_statement" Return "return_statement" Yield "yield_statement"
    Throw "throw_statement" Synchronized "synchronized_statement" Try "try_statement"
    TryWith "try_with_resources_statement" Resources "resource_specification" Resource "resource"
    Catch "catch_clause" CatchType "catch_type" Finally "finally_clause" Delegate "explicit_constructor_invocation"
    Switch "switch_expression" SwitchRule "switch_rule" SwitchLabel "switch_label" Guard "guard" Pattern "pattern"
    TypePattern "type_pattern" RecordPattern "record_pattern" PatternComponent "record_pattern_component"
    DecimalInt "decimal_integer_literal" HexInt "hex_integer_literal" OctalInt "octal_integer_literal"
    BinaryInt "binary_integer_literal" DecimalFloat "decimal_floating_point_literal"
    HexFloat "hex_floating_point_literal" True "true" False "false" Character "character_literal"
    String "string_literal" Null "null_literal" ClassLiteral "class_literal" This "this" Super "super"
    Parenthesized "parenthesized_expression" New "object_creation_expression" NewArray "array_creation_expression"
    ArrayInitializer "array_initializer" FieldAccess "field_access" ArrayAccess "array_access"
    Call "method_invocation" MethodRef "method_reference" Assign "assignment_expression" Binary "binary_expression"
    InstanceOf "instanceof_expression" Lambda "lambda_expression" Ternary "ternary_expression"
    Update "update_expression" Unary "unary_expression" Cast "cast_expression"
}

grammar_names! { Field:
    Name "name" Type "type" Body "body" Value "value" Left "left" Right "right" Operator "operator"
    Operand "operand" Object "object" Member "field" Array "array" Index "index" Arguments "arguments"
    TypeArguments "type_arguments" TypeParameters "type_parameters" Parameters "parameters" Dimensions "dimensions"
    Element "element" Condition "condition" Consequence "consequence" Alternative "alternative" Pattern "pattern"
    Constructor "constructor" Key "key"
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    kind: Kind,
    field: Field,
    start: u32,
    end: u32,
    /// The index after the node's last descendant.
    next: u32,
}

/// Nodes in preorder, with offsets into the cooked text.
pub(crate) struct Tree<'t> {
    text: &'t str,
    entries: Vec<Entry>,
    pub first_error: Option<(u32, u32)>,
}

impl<'t> Tree<'t> {
    /// `None` if the text nests too deep.
    pub fn parse(original: &'t str, cooked: &'t Cooked) -> Option<Tree<'t>> {
        descent::parse(original, cooked).or_else(|| recovery::parse(&cooked.text))
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree<'t>,
    index: u32,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index as usize]
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    pub fn role(self) -> Field {
        self.entry().field
    }

    pub fn start(self) -> u32 {
        self.entry().start
    }

    pub fn end(self) -> u32 {
        self.entry().end
    }

    pub fn text(self) -> &'t str {
        self.tree.text.get(self.start() as usize..self.end() as usize).unwrap_or_default()
    }

    /// Punctuation and keywords included.
    pub fn tokens_and_children(self) -> impl Iterator<Item = Node<'t>> {
        let (end, tree) = (self.entry().next, self.tree);
        let within = move |index: u32| (index < end).then_some(Node { tree, index });
        std::iter::successors(within(self.index + 1), move |node| within(node.entry().next))
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.tokens_and_children().filter(|node| node.kind() != Kind::Token)
    }

    pub fn field(self, field: Field) -> Option<Node<'t>> {
        self.tokens_and_children().find(|node| node.role() == field)
    }

    /// The children of the child in `field`, if there is one.
    pub fn list(self, field: Field) -> impl Iterator<Item = Node<'t>> {
        self.field(field).into_iter().flat_map(Node::children)
    }

    pub fn child(self, kind: Kind) -> Option<Node<'t>> {
        self.children().find(|node| node.kind() == kind)
    }

    pub fn first(self) -> Option<Node<'t>> {
        self.children().next()
    }

    pub fn token(self, text: &str) -> Option<Node<'t>> {
        self.tokens_and_children().find(|node| node.kind() == Kind::Token && node.text() == text)
    }

    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        (self.index + 1..self.entry().next).map(move |index| Node { tree: self.tree, index })
    }

    pub fn is_annotation(self) -> bool {
        matches!(self.kind(), Kind::Marker | Kind::Annotation)
    }

    pub fn is_class(self) -> bool {
        matches!(self.kind(), Kind::Class | Kind::Interface | Kind::Enum | Kind::Record | Kind::AnnotationType)
    }

    pub fn is_type(self) -> bool {
        (Kind::VoidType as u8..=Kind::Wildcard as u8).contains(&(self.kind() as u8))
    }

    pub fn is_expression(self) -> bool {
        self.kind() as u8 >= Kind::DecimalInt as u8 || matches!(self.kind(), Kind::Identifier | Kind::Switch)
    }
}
