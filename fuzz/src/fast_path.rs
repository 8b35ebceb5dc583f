//! The run scanner and the number kernels agree with the token path and the standard library.

use std::{fmt::Debug, ops::Range, str::FromStr};

use tensorlit_eval::number::{Number, read_run_with};
use tensorlit_lexer::{
    Lexer, Lexicon,
    jazz::TokenKind,
    run::{InstructionSet, Run, Syntax, scan_with},
};

/// Scans the text under the syntax that the first byte picks, with every instruction set.
pub fn fast_path(data: &[u8]) {
    let [flags, data @ ..] = data else { return };
    // A buffer of exactly this size lets the sanitizer see a read past the end.
    let Ok(text) = str::from_utf8(data).map(Box::<str>::from) else { return };
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let syntax = Syntax::new()
        .space_after_numbers(flag(0))
        .line_breaks(flag(1))
        .exponents(flag(2))
        .leading_zeros(flag(3));
    let start = text.find('[').unwrap_or(0);

    let portable = scan_with(InstructionSet::PORTABLE, &text, start, syntax);
    for set in InstructionSet::available() {
        assert_eq!(scan_with(set, &text, start, syntax), portable);
    }
    let Some(run) = portable else { return };
    let cells = cells_by_tokens(&text, &run);
    assert!(run.cells(&text).eq(cells.iter().cloned()));

    check::<f64>(&text, &run, &cells, |float| float.is_finite());
    check::<f32>(&text, &run, &cells, |float| float.is_finite());
    check::<i64>(&text, &run, &cells, |_| true);
    check::<i32>(&text, &run, &cells, |_| true);
    check::<i8>(&text, &run, &cells, |_| true);
}

/// The run's numbers as the lexer sees them, after checking that its tokens spell the run's shape.
fn cells_by_tokens(text: &str, run: &Run) -> Vec<Range<usize>> {
    let tokens = Lexer::<TokenKind>::starting_at(&text[..run.range().end], run.range().start);
    let tokens: Vec<_> = tokens.filter(|token| !token.kind().is_trivia()).collect();
    let shape: Vec<usize> = run.shape().collect();
    let expected = shape.iter().rev().fold(vec![TokenKind::Number], |item, &extent| {
        [
            vec![TokenKind::OpenBracket],
            vec![item; extent].join(&TokenKind::Comma),
            vec![TokenKind::CloseBracket],
        ]
        .concat()
    });
    assert!(tokens.iter().map(|token| token.kind()).eq(expected));
    tokens
        .iter()
        .filter(|token| token.kind() == TokenKind::Number)
        .map(|token| token.range())
        .collect()
}

fn check<T: Number + FromStr + Debug>(
    text: &str,
    run: &Run,
    cells: &[Range<usize>],
    fits: fn(&T) -> bool,
) {
    let parse =
        |cell: &Range<usize>| text[cell.clone()].parse().ok().filter(fits).ok_or(cell.clone());
    let expected: Result<Vec<T>, _> = cells.iter().map(parse).collect();
    for set in InstructionSet::available() {
        let mut out = Vec::<T>::new();
        let found = read_run_with(set, text, run, &mut out).map(|()| out);
        // Debug text tells -0 from 0, which `==` does not.
        assert_eq!(format!("{found:?}"), format!("{expected:?}"));
    }
}
