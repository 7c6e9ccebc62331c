//! The little that scopes and lambda shapes need to know of control flow (JLS 14.22).

use crate::tree::{Field, Kind, Node};

pub(super) fn completes_normally(statement: Node<'_>) -> bool {
    let completes = |node: Option<Node<'_>>| node.is_none_or(|node| crate::with_stack(|| completes_normally(node)));
    match statement.kind() {
        Kind::Return | Kind::Throw | Kind::Break | Kind::Continue | Kind::Yield => false,
        Kind::Block | Kind::Finally => completes(statement.children().last()),
        Kind::Synchronized | Kind::Catch => completes(statement.field(Field::Body)),
        Kind::If => completes(statement.field(Field::Consequence)) || completes(statement.field(Field::Alternative)),
        Kind::While | Kind::Do | Kind::For => {
            let endless =
                statement.field(Field::Condition).is_none_or(|c| c.text().trim_matches(['(', ')', ' ']) == "true");
            !endless || statement.descendants().any(|node| node.kind() == Kind::Break)
        }
        Kind::Try | Kind::TryWith => {
            let mut ends = statement.children().filter(|node| matches!(node.kind(), Kind::Block | Kind::Catch));
            ends.any(|node| completes(Some(node))) && completes(statement.child(Kind::Finally))
        }
        _ => true,
    }
}
