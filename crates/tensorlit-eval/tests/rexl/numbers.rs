//! Literals, conversions and arithmetic.

use tensorlit_base::{Code, Context};
use tensorlit_eval::rexl::{read, read_kind};

use crate::{evaluate, gives, refuses, warns};

/// Each numeric type, in the order of the search for a super type, with all that it converts to.
const CONVERSIONS: [(&str, &str); 12] = [
    ("b", "b u1 i1 u2 i2 u4 i4 u8 i8 i r4 r8"),
    ("u1", "u1 u2 i2 u4 i4 u8 i8 i r4 r8"),
    ("i1", "i1 i2 i4 i8 i r4 r8"),
    ("u2", "u2 u4 i4 u8 i8 i r4 r8"),
    ("i2", "i2 i4 i8 i r4 r8"),
    ("u4", "u4 u8 i8 i r4 r8"),
    ("i4", "i4 i8 i r4 r8"),
    ("u8", "u8 i8 i r4 r8"),
    ("i8", "i8 i r4 r8"),
    ("i", "i r4 r8"),
    ("r4", "r4 r8"),
    ("r8", "r8"),
];

fn one(ty: &str) -> String {
    match ty {
        "b" => "true".to_owned(),
        "i" => "1ia".to_owned(),
        _ => format!("1{ty}"),
    }
}

fn has(types: &str, ty: &str) -> bool {
    types.split(' ').any(|known| known == ty)
}

#[test]
fn every_pair_of_types_converts_or_is_refused() {
    for (from, targets) in CONVERSIONS {
        for (to, _) in CONVERSIONS {
            let mut context = Context::default();
            let kind = read_kind(to, &mut context).unwrap();
            let converted = read(&one(from), &[], Some(&kind), &mut context).ok();
            let expected = read(&one(to), &[], None, &mut Context::default()).ok();
            assert_eq!(converted, expected.filter(|_| has(targets, to)), "{from} to {to}");
            assert_eq!(context.into_warnings().len(), usize::from((from, to) == ("u8", "i8")));
        }
    }
}

#[test]
fn every_pair_of_types_selects_its_result_type() {
    let all = CONVERSIONS[0].1;
    for (form, candidates, result) in [
        ("A + B", "u8 i8 i r8", "T"),
        ("A - B + B", "u8 i8 i r8", "T"),
        ("A * B", "u8 i8 i r8", "T"),
        ("A / B", "r8", "T"),
        ("A div B", "u8 i8 i", "T"),
        ("A mod B", "u8 i8 i", "T"),
        ("A ^ B", "u8 i8 r8", "T"),
        ("A = B", all, "b"),
        ("A < B", all, "b"),
        ("A and B", "b", "T"),
        ("A or B", "b", "T"),
        ("A xor B", "b", "T"),
        ("If(true, A) ?? B", all, "T"),
        ("A if true else B", all, "T"),
        ("[A, B]", all, "T*"),
        ("[A] ++ [B]", all, "T*"),
    ] {
        for ((a, ours), (b, theirs)) in
            CONVERSIONS.iter().flat_map(|a| CONVERSIONS.map(|b| (*a, b)))
        {
            let text = form.replace('A', &one(a)).replace('B', &one(b));
            let selected = candidates.split(' ').find(|ty| has(ours, ty) && has(theirs, ty));
            let found = evaluate(&text).ok().map(|(shown, warnings)| {
                (shown.split(" = ").next().unwrap().to_owned(), !warnings.is_empty())
            });
            let warns = selected == Some("i8") && (a == "u8" || b == "u8");
            assert_eq!(found, selected.map(|ty| (result.replace('T', ty), warns)), "{text}");
        }
    }
}

#[test]
fn whole_buffers_compute_as_their_cells_do() {
    let buffers = [
        "[255u1, 0u1, 3u1]",
        "[-128i1, 7i1]",
        "[0xFFFF_FFFF_FFFF_FFFFu8, 0u8, 2u8]",
        "[-9223372036854775808, -1, 0, 5]",
        "[0.1r4, 1e39r4]",
        "[-0.0, 2.5, 1e999]",
    ];
    for operator in ["+", "-", "*", "/", "div", "mod", "^"] {
        for (a, b) in buffers.iter().flat_map(|a| buffers.map(|b| (a, b))) {
            let outcome = |text: String| {
                evaluate(&text).ok().map(|(shown, warnings)| (shown, warnings.len()))
            };
            let by_cells = outcome(format!("ForEach(a: {a}, b: {b}, a {operator} b)"));
            assert_eq!(outcome(format!("{a} {operator} {b}")), by_cells, "{a} {operator} {b}");
            let by_cells = outcome(format!("ForEach(a: {a}, ForEach(b: {b}, a {operator} b))"));
            assert_eq!(outcome(format!("ForEach(a: {a}, a {operator} {b})")), by_cells);
        }
    }
}

#[test]
fn integers_wrap_into_their_suffix() {
    gives(
        "(0xFFi1, 0b1111_1111I1, 0x1_0000_0000_0000_0000 div 2, 0xdl)",
        "(i1, i1, i, i8) = [-1,-1,9223372036854775808,13]",
    );
    warns("0x1FFi1", "i1 = -1", &["0x1FFi1"]);
    warns("18446744073709551617uL", "u8 = 1", &["18446744073709551617uL"]);
    warns("9223372036854775808L", "i8 = -9223372036854775808", &["9223372036854775808L"]);
}

#[test]
fn a_sign_directly_on_a_magnitude_gives_the_minimum() {
    gives(
        "(-128i1, - 0b1000_0000i1, -9223372036854775808i)",
        "(i1, i1, i8) = [-128,-128,-9223372036854775808]",
    );
    gives(
        "(-(9223372036854775808), -0x8000000000000000)",
        "(i, i) = [-9223372036854775808,-9223372036854775808]",
    );
    warns("-(128i1)", "i1 = -128", &["-(128i1)", "128i1"]);
    warns("-0x80i1", "i1 = -128", &["-0x80i1"]);
    warns("--128i1", "i1 = -128", &["--128i1"]);
    gives(
        "(-(+3u1), --true, -9223372036854775808u8, -(3u1 * 1i1))",
        "(i2, i1, i8, i8) = [-3,1,-9223372036854775808,-3]",
    );
}

#[test]
fn a_single_float_is_rounded_twice() {
    gives(
        "(1.00000005960464477539062500000001r4, 1e39f, 1e-999, 1_0.0_1e0_1)",
        "(r4, r4, r8, r8) = [1.0,\"Infinity\",0.0,100.1]",
    );
    gives("[1152921573326323713, 0r4]", "r4* = [1.1529216e18,0.0]");
}

#[test]
fn a_run_means_what_its_tokens_mean() {
    let huge = format!("[1{}, -0, 0.5]", "0".repeat(400));
    for run in [
        "[-0, 0.5, -0.0, -0e0]",
        "[[1, 2], [3, 4.5]]",
        "[[[1], [2]], [[-9223372036854775808], [007]]]",
        "[[9223372036854775808, -9223372036854775808], [-9223372036854775809, -0]]",
        "[9007199254740993, -1e999]",
        &huge,
    ] {
        let tokens = run.replace(']', ",]");
        assert_eq!(evaluate(run), evaluate(&tokens));
    }
    gives("[-0, -0.0]", "r8* = [0.0,-0.0]");
}

#[test]
fn arithmetic_wraps_with_a_warning() {
    warns("0xFFFF_FFFF_FFFF_FFFFu8 * 0xFFFF_FFFF_FFFF_FFFFu8", "u8 = 1", &["*"]);
    warns(
        "With(a: -9223372036854775808, (-a, a mod -1))",
        "(i8, i8) = [-9223372036854775808,0]",
        &["-a"],
    );
    warns("(0 div 0, [1, 2] mod 0, 1ia div 0)", "(i8, i8*, i) = [0,[0,0],0]", &["mod", "div"]);
    gives(
        "(3u8 ^ 0xFFFF_FFFF_FFFF_FFFFu8, (-1) ^ 9223372036854775807, 0 ^ -1)",
        "(u8, i8, i8) = [12297829382473034411,-1,1]",
    );
    gives("(-7ia div 2, -7ia mod 2)", "(i, i) = [-3,-1]");
}

#[test]
fn vacuous_operands_take_any_type() {
    gives(
        "(null + null, null * 1u1, null / null, -null, +null, +[], +[null])",
        "(i8?, u8?, r8?, i8?, i8?, i8*, i8?*) = [null,null,null,null,null,[],[null]]",
    );
    gives("(+true, +[[1u1]])", "(b, u1**) = [true,[[1]]]");
    refuses("+Time(1)", Code::TypeMismatch, "Time(1)");
    refuses("1++2", Code::TypeMismatch, "1");
}

#[test]
fn dates_and_times_take_the_first_form_that_fits() {
    gives(
        "With(d: Date(2000, 1, 1), (d - null, null + d, null / Time(1), Time(1) div null))",
        "(d?, d?, r8?, t?) = [null,null,null,null]",
    );
    refuses("null - Date(2000, 1, 1)", Code::TypeMismatch, "null - Date(2000, 1, 1)");
    gives(
        "(Time(1) * (0/0), Time(0, 0, 0, 0, 0, -3) / 2, Time(0, 0, 0, 0, 0, 1) * 1e19)",
        r#"(t, t, t) = ["0.00:00:00","-0.00:00:00.0000001","-9776324.03:49:30.9551616"]"#,
    );
    gives(
        "Date(1, 1, 2) + Time(0, 0, 0, 0, 0, 9223372036854775807)",
        r#"d = "0001-01-01T00:00:00""#,
    );
    warns("Time(10675199, 3, -60)", r#"t = "0.00:00:00""#, &["Time(10675199, 3, -60)"]);
    warns("Date(10000, 1, 1)", r#"d = "0001-01-01T00:00:00""#, &["Date(10000, 1, 1)"]);
    gives(
        "ToText([1e16, 1e17, -0.0, 0/0]) ++ ToText([1e8r4, 1e9r4])",
        r#"s* = ["10000000000000000","1E+17","-0","NaN","100000000","1E+09"]"#,
    );
}
