//! Every span lies in the input, on character boundaries.

use tensorlit::{Error, Format, Parsed, Source};
use tensorlit_lexer::{Lexer, Lexicon, datalog, jazz, rel, rexl, vespa};

use crate::{reader, round_trip::pick};

/// Lexes the text in every dialect, and reads it in the format that the first byte picks.
pub fn spans(data: &[u8]) {
    let [format, _, data @ ..] = data else { return };
    let format = pick(*format, false);
    let (reader, input, _) = reader(format, data);
    check_faults(format, input, &reader.read(input));
    let Ok(text) = str::from_utf8(input) else { return };
    if let Err(error) = reader.parse_kind(text) {
        check_span(text, &error);
    }
    check_tokens::<jazz::TokenKind>(text);
    check_tokens::<vespa::TokenKind>(text);
    check_tokens::<rexl::TokenKind>(text);
    check_tokens::<rel::TokenKind>(text);
    check_tokens::<datalog::TokenKind>(text);
}

pub(crate) fn check_faults(format: Format, input: &[u8], outcome: &Result<Parsed, Error>) {
    let faults = match outcome {
        Ok(parsed) => parsed.warnings().iter().cloned().map(Error::from).collect(),
        Err(error) => vec![error.clone()],
    };
    for fault in &faults {
        if format.is_binary() {
            assert!(fault.span().is_none_or(|span| span.end() <= input.len()), "{fault:?}");
        } else if let Ok(text) = tensorlit::decode_text(input) {
            check_span(&text, fault);
        }
    }
}

fn check_span(text: &str, fault: &Error) {
    assert!(fault.span().is_none_or(|span| text.get(span.range()).is_some()), "{fault:?}");
    assert!(!fault.to_string().contains('\x1b'), "{fault:?}");
    assert!(!Source::new("input", text).render_error(fault).contains('\x1b'));
}

fn check_tokens<K: Lexicon>(text: &str) {
    let end = Lexer::<K>::new(text).fold(0, |end, token| {
        assert!(
            token.range().start == end
                && text.get(token.range()).is_some_and(|text| !text.is_empty())
        );
        token.range().end
    });
    assert_eq!(end, text.len());
}
