//! Text files as people and their editors save them.

use tensorlit::{Code, Format, Format::*, Reader, Source};

const SAMPLES: &[(Format, &str)] = &[
    (Jazz, "a:[1,2],b:3"),
    (JazzModern, "[[1, 2],\n [3, NA]]"),
    (Vespa, "tensor(k{}):{'é':1,\n b:2}"),
    (VespaJson, "{\"type\": \"tensor(x[1])\",\n \"values\": [1]}"),
    (Rexl, "A := \"é😀\"; // note\n[A]"),
    (Rel, "def output = \"\"\"\n  é\n  \"\"\" // note\n"),
    (Datalog, "p(\"é\"). % note\np(b)."),
    (Signature, "{\"é\": INT[n], // note\n ...}"),
    (Json, "{\"é\":\n [1]}"),
];

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    for &(format, text) in SAMPLES {
        let clean = Reader::new(format).parse(text).unwrap();
        let padded = format!("\n \n{text}\n\t\n").replace('\n', "\r\n");
        for text in [text.to_owned(), padded.clone(), format!("\u{FEFF}{padded}")] {
            for bytes in
                [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()]
            {
                assert_eq!(Reader::new(format).read(&bytes).as_ref(), Ok(&clean), "{format}");
            }
        }
    }
}

#[test]
fn other_encodings_are_named_and_never_guessed() {
    for (bytes, cause) in [
        (&b"\n\"caf\xE9\""[..], "0xE9 on line 2 suggests a legacy code page"),
        (b"\xFF\xFE\0\x001\0\0\0", "UTF-32"),
        (b"\xFF\xFE1\0\x00\xD8", "lone surrogate"),
        (b"\xFF\xFE1\x002", "half a character"),
    ] {
        let error = Reader::new(Rexl).read(bytes).unwrap_err();
        assert!(
            error.code() == Code::InvalidEncoding && error.message().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_stray_zero_byte_is_not_utf16() {
    for text in ["\"\0\"", "\"\0a\""] {
        assert_eq!(
            Reader::new(Datalog).read(text.as_bytes()).unwrap_err().code(),
            Code::DatalogInvalidValueForType
        );
    }
}

#[test]
fn look_alikes_are_named() {
    let hosts = [
        (Jazz, "a:X"),
        (JazzModern, "[X]"),
        (Vespa, "tensor(k{}):{a:X}"),
        (VespaJson, "{\"type\":\"tensor(k{})\",\"cells\":{\"a\":X}}"),
        (Rexl, "{A:X}"),
        (Rel, "def output = X"),
        (Datalog, "p(X)."),
        (Json, "{\"a\":X}"),
    ];
    let guests = [
        ("“a”", "typographic quote"),
        ("\"a”", "typographic quote"),
        ("−1", "Unicode minus"),
        ("1\u{A0}000", "no-break space"),
        ("1,5", "decimal comma"),
    ];
    for (format, host) in hosts {
        for (guest, cause) in guests {
            // A comma between digits is a list in some places.
            match Reader::new(format).parse(&host.replace('X', guest)) {
                Ok(_) => assert!(
                    guest == "1,5" && [JazzModern, Rel, Datalog].contains(&format),
                    "{format} {guest}"
                ),
                Err(error) => assert!(error.message().contains(cause), "{format} {guest}: {error}"),
            }
        }
    }
    for (format, text) in [(Jazz, "[1,5;2,5]"), (Vespa, "tensor(x[2]):[1,5, 2,5]")] {
        assert!(
            Reader::new(format).parse(text).unwrap_err().message().contains("decimal comma"),
            "{text}"
        );
    }
    assert!(!Reader::new(Jazz).parse("[1,2 ]").unwrap_err().message().contains("decimal comma"));
}

#[test]
fn a_fault_in_a_long_line_shows_only_its_surroundings() {
    let text = format!("[{}\x1b{}]", "1,".repeat(100_000), ",2".repeat(100_000));
    let shown =
        Source::new("big", &text).render_error(&Reader::new(Jazz).parse(&text).unwrap_err());
    assert!(
        shown.len() < 500 && shown.contains("big:1:200002") && !shown.contains('\x1b'),
        "{shown}"
    );
}
