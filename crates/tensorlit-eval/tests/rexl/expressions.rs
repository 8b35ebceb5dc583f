//! Structures, scopes, choice, and how operators extend.

use tensorlit_base::{Code, Context};
use tensorlit_eval::rexl::read;
use tensorlit_value::{Record, Tensor, Value};

use crate::{evaluate, gives, refuses, warns};

#[test]
fn text_has_only_its_own_escapes() {
    gives(r#"("\x41\u00e9""", r"\""", @"\")"#, r#"(s, s, s) = ["Aé\"","\\\"","\\"]"#);
    refuses(r#""a\U00000041""#, Code::InvalidEscape, r"\U");
    refuses(r#""\x4é""#, Code::InvalidEscape, r"\x4é");
    refuses(r#""\uD83Dx""#, Code::InvalidEscape, r"\uD83D");
    refuses(r#""\uDE00\uD83D""#, Code::InvalidEscape, r"\uDE00");
}

#[test]
fn a_table_has_all_the_fields_of_its_rows() {
    gives(
        "[{B: 1, A: {X: 1}}, {A: {Y: \"y\"}, B: 0.5}, {C: []}]",
        r#"{A:{X:i8?, Y:s}?, B:r8?, C:v*}* = [{"A":{"X":1,"Y":null},"B":1.0,"C":[]},{"A":{"X":null,"Y":"y"},"B":0.5,"C":[]},{"A":null,"B":null,"C":[]}]"#,
    );
    gives("[{}, {}]", "{}* = [{},{}]");
    gives("{'\u{FF21}': 1, '😀': 2}.'😀'", "i8 = 2");
    refuses("[{A: 1}, {A: \"x\"}]", Code::TypeMismatch, "\"x\"");
    refuses("[{A: 1}, {A: 1, 'A': 2}]", Code::Duplicate, "'A'");
    refuses("{A: 1, 'A': 2}", Code::Duplicate, "'A'");
}

#[test]
fn columns_and_rows_agree() {
    let rows =
        ["{A: 1u8, B: null}", "{B: [1], A: 2}", "{C: (1, null)}", "{A: 0.5, C: (true, \"\")}"];
    let by_rows = rows.map(|row| format!("({row})")).join(", ");
    let by_columns = rows.join(", ");
    assert_eq!(
        evaluate(&format!("[{by_rows}]")).unwrap().0,
        evaluate(&format!("[{by_columns}]")).unwrap().0
    );
}

#[test]
fn only_the_functions_fall_back_to_general() {
    gives("If(true, [], 0) ?? 1", "g = 1");
    gives("If(false, (1, [2]), (1.5, [\"a\"]))", r#"(r8, g*) = [1.5,["a"]]"#);
    gives("[If(true, 1, \"\"), \"b\", null]", r#"g* = [1,"b",null]"#);
    refuses("[(1, [2]), (1, [\"a\"])]", Code::TypeMismatch, "(1, [\"a\"])");
    refuses("[1] ++ [2] ++ [\"a\"]", Code::TypeMismatch, "[\"a\"]");
    refuses("1 if true else 1 + \"a\"", Code::TypeMismatch, "1 + \"a\"");
}

#[test]
fn a_chain_converts_at_each_step() {
    gives("[16777217] ++ [0r4] ++ [0.0]", "r8* = [16777216.0,0.0,0.0]");
    gives("Chain([16777217], [0r4], [0.0])", "r8* = [16777217.0,0.0,0.0]");
    gives("0.0 if false else 0r4 if false else 16777217", "r8 = 16777216.0");
    gives("If(false, 0.0, false, 0r4, 16777217)", "r8 = 16777217.0");
}

#[test]
fn joins_keep_their_form() {
    gives(
        "{A: 1} & {B: 2} & [{A: \"a\"}, null] & {C: ()}",
        r#"{A:s, B:i8, C:()}?* = [{"A":"a","B":2,"C":[]},null]"#,
    );
    warns("\"a\" + null + [\"b\", null] & \"c\"", r#"s* = ["abc","ac"]"#, &["+", "+"]);
    gives("null ++ null", "v* = []");
    refuses("(1,) & null", Code::TypeMismatch, "(1,) & null");
    refuses("\"a\" & \"b\" & (1,)", Code::TypeMismatch, "\"a\" & \"b\" & (1,)");
}

#[test]
fn layers_are_peeled_from_the_outside() {
    gives("Tensor.From([[1], [2, 3]]) + [10, 20]", "i8*[*]* = [[[11],[12,13]],[[21],[22,23]]]");
    gives("If(false, Tensor.From([1])) < null", "b[*]? = null");
    gives("Tensor.From([1]) + null", "i8?[*] = [null]");
    gives(
        "Tensor.From([1, 2], 2, 1) * Tensor.From([1, 10, 100])",
        "i8[*,*] = [[1,10,100],[2,20,200]]",
    );
    gives("Tensor.From([1], 1) + Tensor.From([], 0)", "i8[*] = []");
    warns("Tensor.From([1, 2, 3]) - Tensor.From([1, 1])", "i8[*] = [0,1]", &["-"]);
    gives("If(false, {A: [1]}).A", "i8* = []");
    gives("Tensor.From([1, 2], [2, null], 1)", "i8[*,*]?* = [[[1],[2]],null]");
    gives("([\"ab\", null][1], (5, 6)[[1, null]])", "(u2*, i8?*) = [[98,0],[6,null]]");
    refuses("Tensor.From([{A: 1}]).A", Code::Unsupported, "A");
}

#[test]
fn comparisons_are_strict_or_total() {
    gives(
        "(null @< 0/0 @< -1/0, 0/0 !$= 0/0, 0.0 = -0.0, null $= \"\", 1 not > null)",
        "(b, b, b, b, b) = [true,true,true,false,true]",
    );
    gives(
        "With(a: (1, If(false, 1)), (a = a, a $= a, a = (1, null), a = null))",
        "(b, b, b, b) = [true,false,true,false]",
    );
    gives("1 < [0, 2, 4] <= 3", "b* = [false,true,false]");
    refuses("{A: null} = {A: 1}", Code::TypeMismatch, "{A: null}");
    refuses("(1, [1]) = (1, [1])", Code::TypeMismatch, "(1, [1]) = (1, [1])");
    refuses("(1,) < (2,)", Code::TypeMismatch, "(1,) < (2,)");
    refuses("\"a\" < \"b\"", Code::Unsupported, "\"a\" < \"b\"");
}

#[test]
fn what_is_out_of_range_is_the_default() {
    let item = "(1.5, \"a\", [1], {D: Date(2, 1, 1)}, Tensor.From([1], 1, 1))";
    warns(
        &format!("Tensor.From([{item}])[1]"),
        r#"(r8, s, i8*, {D:d}, i8[*,*]) = [0.0,null,[],{"D":"0001-01-01T00:00:00"},[]]"#,
        &["[1]"],
    );
    warns("Tensor.From(null, 1)", "o[*] = [null]", &["Tensor.From(null, 1)"]);
    gives("(1, \"a\")[(true)]", "s = \"a\"");
    refuses("Tensor.From([], 1)", Code::TypeMismatch, "Tensor.From([], 1)");
    refuses("Tensor.From([1], 1, 1)[0]", Code::Unsupported, "[0]");
    refuses("()[0]", Code::TypeMismatch, "[0]");
}

#[test]
fn a_name_is_sought_from_the_innermost_scope() {
    gives(
        "A := 1; With(A: 2, {A: 3}, (A, With(A: {A: 4}, A), With([{A: 5}, null], A)))",
        r#"(i8, {A:i8}, i8?*) = [3,{"A":4},[5,null]]"#,
    );
    gives("a := 1; a := a + 1; (With(5 as a, a), a)", "(i8, i8) = [5,2]");
    gives("ForEach([1], [2], it)", "i8* = [2]");
    gives("ForEach(x: null, x)", "o* = []");
    refuses("ForEach(a: [[1]], b: a, b)", Code::UnknownName, "a");
    refuses("r := {A: 1}; A", Code::UnknownName, "A");
    refuses("r := 1; it", Code::UnknownName, "it");
    refuses("With(1, b: 2)", Code::Syntax, "b");
    refuses("Range(n: 2)", Code::Syntax, "n");
    refuses("Sum([1])", Code::Unsupported, "Sum");
}

#[test]
fn a_place_warns_once_and_only_if_it_runs() {
    warns("ForEach(Range(1, 4), it div 0)", "i8* = [0,0,0]", &["div"]);
    gives("If(true, 1, 1 div 0)", "i8 = 1");
    warns("If(true, 1, 1u8)", "i8 = 1", &["1u8"]);
}

#[test]
fn a_global_may_come_from_any_dialect() {
    let matrix = Tensor::new([1, 2], vec![1_u8, 2]).unwrap();
    let lone = Tensor::new([], vec![5_i32]).unwrap();
    let value = Value::from(Record::new([("z", matrix), ("a", lone)]).unwrap());
    let globals = [("g".to_owned(), value.clone(), value.ty())];
    let (value, _) =
        read("(g.z * g.a, g.a[], g)", &globals, None, &mut Context::default()).unwrap();
    assert_eq!(value.to_string(), r#"[[[5,10]],5,{"a":5,"z":[[1,2]]}]"#);

    let globals = [("c".to_owned(), 'c'.into(), Value::from('c').ty())];
    let error = read("c", &globals, None, &mut Context::default()).unwrap_err();
    assert_eq!((error.code(), error.path()), (Code::NotRepresentable, Some("c")));
}

#[test]
fn a_left_side_that_decides_keeps_the_right_from_running() {
    gives("ForEach(x: [0, 5], x != 0 and 10 div x > 1)", "b* = [false,true]");
    gives("ForEach(x: [0, 5], x = 0 or 10 div x > 2 or x < 0)", "b* = [true,false]");
    gives("ForEach(x: [0, 5], If(x = 0, 0) ?? 10 div x)", "i8* = [0,2]");
    gives("(If(false, 1) ?? If(true, 2) ?? If(true, 1 div 0) ?? 0.5) * 2", "r8 = 4.0");
    gives("If(false, 1) ?? (null ?? If(false, 2) ?? 3) + 1", "i8 = 4");
    gives("(null and false, false and null, null or false)", "(b?, b?, b?) = [false,false,null]");
    warns("1 ?? Tensor.From([])[0]", "i8 = 1", &["1"]);
    warns("false and [1 div 0 = 0]", "b* = [false]", &["div"]);
}

#[test]
fn a_row_is_the_place_of_its_conversions() {
    let table = r#"{A:i8, B:i8}* = [{"A":1,"B":1},{"A":1,"B":1}]"#;
    for row in ["{A:1u8,B:1u8}", "({A:1u8,B:1u8})", "{B:1u8,A:(1u8)}"] {
        warns(&format!("[{row},{{A:1,B:1}}]"), table, &[row]);
    }
    let row = "{ A:1u8, B:1u8, }";
    warns(&format!("[{{A:1,B:1}}, {row}]"), table, &[row]);
    let row = "{A:{B:1u8},C:1u8}";
    assert_eq!(evaluate(&format!("[{row},{{A:{{B:1}},C:1}}]")).unwrap().1, [row]);
}

#[test]
fn a_table_of_literals_is_a_sequence_like_any_other() {
    let cells = ["1", "-128i1", "-.5", "- 2", "300u1", "true", "null", "r\"a\"", "@\"}\"", "1 + 1"];
    for (a, b) in cells.iter().flat_map(|a| cells.map(|b| (a, b))) {
        let rows = format!("{{B:{a}, 'a b':1}}, {{B:{b}, 'a b':2}},\n{{ B /**/ :{a}, 'a b':3, }},");
        let outcome = |text: String| {
            let outcome = evaluate(&text).map_err(|error| error.code());
            outcome.map(|(value, places)| (value, places.len()))
        };
        assert_eq!(
            outcome(format!("[{{B:null, 'a b':0}}, {rows}]")),
            outcome(format!("[({{B:null, 'a b':0}}), {rows}]"))
        );
    }
    refuses("[{A: 1, 'A': 2}]", Code::Duplicate, "'A'");
    refuses("[{A: 1}, {A: \"a\"}]", Code::TypeMismatch, "\"a\"");
    refuses("[{A: 1}, {A: 2}, {A:=3}]", Code::Unsupported, ":=");
}

#[test]
fn a_property_is_refused_by_its_bare_name_too() {
    refuses("ForEach([Date(1, 1, 1)], Year)", Code::Unsupported, "Year");
    refuses("With(\"a\", Len)", Code::Unsupported, "Len");
    refuses("With(\"a\", Year)", Code::UnknownName, "Year");
    refuses("a := \"a\"; Len", Code::UnknownName, "Len");
}
