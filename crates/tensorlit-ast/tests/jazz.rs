//! Jazz's tree.
#![cfg(feature = "jazz")]

use tensorlit_ast::jazz::{self, Cell, Constant, Node, Spelling};
use tensorlit_base::Limits;

fn tensor(source: &str) -> Node<'_> {
    match jazz::parse(source, Spelling::Modern, &Limits::default()).unwrap().constant {
        Constant::Tensor(node) => node,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_rectangular_nest_of_numbers_is_one_node() {
    let Node::Run(run) = tensor(" [[1, 2], [3, 4.5]] ") else { panic!() };
    assert_eq!((run.range(), run.shape().collect(), run.has_fraction()), (1..19, vec![2, 2], true));
}

#[test]
fn only_the_odd_row_takes_the_token_path() {
    let source = "[[1,2],[3,NA]]";
    let Node::List(list) = tensor(source) else { panic!() };
    let [Node::Run(_), Node::List(row)] = &list.nodes[..] else { panic!() };
    let [Node::Cell(Cell::Integer, three), Node::Cell(Cell::Missing, _)] = row.nodes[..] else {
        panic!()
    };
    assert!(std::ptr::eq(three.text(), &source[8..9]));
}

#[test]
fn the_first_character_chooses_the_spelling() {
    let spelling =
        |source| jazz::parse(source, Spelling::Modern, &Limits::default()).unwrap().spelling;
    assert_eq!(
        ["a:1", " (\"a\":[1])", "[1]"].map(spelling),
        [Spelling::Classic, Spelling::Modern, Spelling::Modern]
    );
}
