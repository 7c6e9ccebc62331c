; extends

; Ownership written in comments. The server's semantic tokens then colour each owner name.
; Only nodes that tree-sitter-java and its fork tree-sitter-java-orchard share may be used here.

; /*@Rep*/ and /*@Writes("this")*/
((block_comment) @attribute.ownership
  (#match? @attribute.ownership
    "^/[*]\\s*[@](Rep|Peer|Any|Readonly|Pure|(Rep|Own|Par)(Rep|Own|Par|Norep)|NoRep|Owned|OwnerParams|Where|Reads|Writes|Transform|Trigger|Dominator|Modifier|World|Mutable|ReadOnly|Immutable|AssignsFields|Assignable|DominatorI|OReadOnly|OAssignsFields|OI|O|I)>")
  (#offset! @attribute.ownership 0 2 0 -2))

; /*<this, data>*/, but not the /*<String>*/ of code from before generics
((block_comment) @type.ownership
  (#match? @type.ownership "^/[*][<]\\s*([a-z?]|[A-Za-z0-9_.]+[.]this>).*[>][*]/$")
  (#offset! @type.ownership 0 2 0 -2))
