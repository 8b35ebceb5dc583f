/// A message shows at most this many characters of the user's text.
const MOST_CHARACTERS: usize = 80;

/// Whether a terminal would act on a character, or reorder text around it, instead of showing it.
pub fn is_unsafe_to_show(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// The user's text as a message shows it: in backticks, cut short, and safe on a terminal.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('`');
    let mut characters = text.chars();
    for character in characters.by_ref().take(MOST_CHARACTERS) {
        if is_unsafe_to_show(character) {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted.push_str(if characters.next().is_some() { "…`" } else { "`" });
    quoted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_stays_text() {
        assert_eq!(quote("a\x1b[2J\n\u{202E}é"), r"`a\u{1b}[2J\n\u{202e}é`");
        assert_eq!(quote(&"x".repeat(81)), format!("`{}…`", "x".repeat(80)));
    }
}
