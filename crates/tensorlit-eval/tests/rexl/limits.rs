//! What is too deep, too large or too slow is refused, and what is merely long is not.

use tensorlit_base::{Code, Context, Limit, Limits};
use tensorlit_eval::rexl::{read, read_kind};

use crate::evaluate;

fn refusal(text: &str, limits: Limits) -> Option<Code> {
    read(text, &[], None, &mut Context::new(limits)).err().map(|error| error.code())
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nest(opener: &str, core: &str, closer: &str, depth: usize) -> String {
    [opener.repeat(depth), core.to_owned(), closer.repeat(depth)].concat()
}

#[test]
fn the_deepest_expression_fits_a_small_stack() {
    on_a_small_stack(|| {
        for (opener, closer) in [
            ("(", ")"),
            ("[", "]"),
            ("[", ", null] + 0.5"),
            ("[null, ", "] ?? 1"),
            ("(", ",)"),
            ("{A: ", "}"),
            ("{A: ", "}.A"),
            ("-", ""),
            ("1 + (", ")"),
            ("1 if false else (", ")"),
            ("(1,)[", "]"),
            ("If(true, 1 + ", ")"),
            ("With(1, 1 + ", ")"),
            ("ForEach(null, 1 + ", ")"),
            ("Repeat(", ", 1) * 2"),
        ] {
            let outcome = evaluate(&nest(opener, "1", closer, 128)).map(drop);
            assert_eq!(outcome, Ok(()), "{opener}");
            let refusal = refusal(&nest(opener, "1", closer, 129), Limits::default());
            assert_eq!(refusal, Some(Code::LimitDepth), "{opener}");
        }
        let operators = nest("a ?? a or a xor a and a = a & a + a * a ^ F(x: ", "1", ")", 1000);
        assert_eq!(refusal(&operators, Limits::default()), Some(Code::LimitDepth));
    });
}

#[test]
fn the_deepest_value_fits_within_the_deepest_expression() {
    on_a_small_stack(|| {
        for (opener, closer, uses) in [
            ("[", ", null]", "a + b"),
            ("(", ",)", "a = b"),
            ("{A: ", "}", "a = b"),
            ("If(true, {A: ", "})", "a = b"),
            ("Tensor.From([", "])", "a + b"),
        ] {
            let deepen = format!("a := {opener}a{closer}; b := {opener}b{closer};").repeat(128);
            let condition = nest("true and With(1, ", &format!("With({uses}, true)"), ")", 126);
            let deep = format!("a := 1; b := 0.5; {deepen} If({condition}, a, b)");
            assert_eq!(evaluate(&deep).map(drop), Ok(()), "{opener}");
            let deeper = format!("a := 1; b := 0.5; {deepen} [a]");
            assert_eq!(refusal(&deeper, Limits::default()), Some(Code::LimitDepth), "{opener}");
        }
    });
}

#[test]
fn depth_counts_ranks_and_what_is_general() {
    let rank = |rank: usize| format!("Tensor.From([1]{})", ", 1".repeat(rank));
    let general = |depth: usize| format!("a := 1; {}", "a := If(true, (a,), 0);".repeat(depth));
    for text in [rank, general] {
        assert_eq!(refusal(&text(128), Limits::default()), None);
        assert_eq!(refusal(&text(129), Limits::default()), Some(Code::LimitDepth));
    }
}

#[test]
fn the_deepest_kind_fits_a_small_stack() {
    on_a_small_stack(|| {
        for (opener, closer) in [("", "*"), ("", "[*]?"), ("(", ")?"), ("{A:", "}")] {
            let kind =
                |depth| read_kind(&nest(opener, "b", closer, depth), &mut Context::default());
            let deepest = kind(128).unwrap();
            assert_eq!(deepest.to_string(), nest(opener, "b", closer, 128));
            assert_eq!(kind(129).unwrap_err().code(), Code::LimitDepth);
        }
    });
}

#[test]
fn huge_results_are_refused_before_they_are_made() {
    for text in [
        "Range(1_000_000_000_000)",
        "Range(-9223372036854775808, 9223372036854775807)",
        "Repeat((), 9223372036854775807)",
        "Repeat({}, 1_000_000_000_000)",
        "Repeat(Range(1_000_000), 1_000_000)",
        "Tensor.From([1], 4294967296, 1000)",
        "Tensor.From([1], 1_000_000_000_000, 0)",
        "Tensor.From(Range(100_000), 100_000, 1) + Tensor.From(Range(100_000))",
    ] {
        assert_eq!(refusal(text, Limits::default()), Some(Code::LimitExpansion), "{text}");
    }
}

#[test]
fn doubling_meets_the_limit() {
    let limits = Limits::default().with(Limit::Expansion, 1 << 20);
    for (first, double) in [
        ("1", "(a, a)"),
        ("1", "[a, a]"),
        ("1", "{A: a, B: a}"),
        ("1", "If(true, (a, a), 0)"),
        ("\"a\"", "a & a"),
        ("(1,)", "a & a"),
        ("[1]", "a ++ a"),
    ] {
        let text = format!("a := {first}; {}", format!("a := {double};").repeat(64));
        assert_eq!(refusal(&text, limits), Some(Code::LimitExpansion), "{double}");
    }
    let sparse: String = (0..1000).map(|field| format!("{{F{field}: 1}},")).collect();
    assert_eq!(refusal(&format!("[{sparse}]"), limits), Some(Code::LimitExpansion));
}

#[test]
fn work_is_bounded() {
    let text = "r := Range(1000); ForEach(r, With(ForEach(r, it), 0))";
    assert_eq!(
        refusal(text, Limits::default().with(Limit::Steps, 100_000)),
        Some(Code::LimitSteps)
    );
}

#[test]
fn digits_are_counted_exactly() {
    let limits = Limits::default().with(Limit::Digits, 30);
    let nines = "9".repeat(30);
    assert_eq!(refusal(&format!("00{nines} + 0"), limits), None);
    for text in [format!("{nines}9"), format!("{nines} + 1"), format!("0x{nines}")] {
        assert_eq!(refusal(&text, limits), Some(Code::LimitDigits), "{text}");
    }
}

#[test]
fn what_is_spelled_out_is_no_expansion() {
    let limits = Limits::default().with(Limit::Expansion, 1 << 12).with(Limit::Steps, 0);
    for item in ["1", "\"a\"", "[1, 2]", "(1, 2.5)", "{Id: 1, Name: \"abc\", At: Date(2000, 1, 1)}"]
    {
        let text = format!("Data := [{}]; Data", vec![item; 2000].join(", "));
        assert_eq!(refusal(&text, limits), None, "{item}");
    }
}

#[test]
fn a_long_chain_takes_linear_work() {
    let limits = Limits::default().with(Limit::Expansion, 1 << 20).with(Limit::Steps, 0);
    for (first, link) in [
        ("1", " + 1"),
        ("1", " ^ 1"),
        ("1", " <= 1"),
        ("null", " ?? null"),
        ("1", " if false else 1"),
        ("\"a\"", " & \"a\""),
        ("\"a\"", " + \"a\""),
        ("[1]", " ++ [1]"),
        ("(1,)", " & (1,)"),
        ("{A: 1}", " & {B: 1}"),
    ] {
        assert_eq!(refusal(&format!("{first}{}", link.repeat(5000)), limits), None, "{link}");
    }
}

#[test]
fn a_shape_beyond_counting_is_no_matter_of_limits() {
    for sizes in ["4294967296, 4294967296", "0, 4294967296, 4294967296"] {
        let error = evaluate(&format!("Tensor.From([1], {sizes})")).unwrap_err();
        assert_eq!(error.code(), Code::OutOfRange);
        assert!(error.message().starts_with("the shape is too large"), "{error}");
    }
}

#[test]
fn picking_from_a_wide_value_does_not_walk_its_type() {
    let list = |item: &str| {
        (0..2000).map(|at| item.replace('#', &at.to_string())).collect::<Vec<_>>().join(",")
    };
    let limits = Limits::default().with(Limit::Steps, 200_000);
    let (record, tuple) = (format!("{{{}}}", list("a#:1")), format!("({})", list("1")));
    for (value, pick) in
        [(&record, "r.a#"), (&record, "(it).a#"), (&record, "a#"), (&tuple, "r[#]")]
    {
        let text = format!("With(r: {value}, ({})[0])", list(pick));
        assert_eq!(refusal(&text, limits), None, "{pick}");
    }
    for (value, walk) in [(&record, "If(true, r, 1)"), (&tuple, "r[0 + 0]")] {
        let text = format!("With(r: {value}, If(true, 1, ({})))", list(walk));
        assert_eq!(refusal(&text, limits), Some(Code::LimitSteps), "{walk}");
    }
}

#[test]
fn indexing_a_long_text_does_not_walk_it_each_time() {
    for text in ["a".repeat(60_000), "aé€😀".repeat(12_000)] {
        let units: Vec<u16> = text.encode_utf16().chain([0, 0]).collect();
        let expected = format!("u2* = {units:?}").replace(", ", ",");
        let (found, _) = evaluate(&format!("\"{text}\"[Range(60002)]")).unwrap();
        assert!(found == expected);
    }
}
