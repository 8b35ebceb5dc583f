//! What the command says, in JSON and in words.

use serde_json::json;

use crate::run;

#[test]
fn a_match_gives_its_bindings_and_casts() {
    let answer = run(
        &[
            "check",
            "[[1,2]]",
            "--kind-from",
            "signature",
            "--kind",
            "DOUBLE[*b,n]",
            "--cast",
            "--json",
        ],
        b"",
    );
    let casts = json!([{"path": "", "from": "INTEGER", "to": "DOUBLE"}]);
    assert_eq!(
        answer.json(),
        json!({"is_a": true, "bindings": {"b": [1], "n": 2}, "casts": casts, "warnings": []})
    );
}

#[test]
fn a_mismatch_has_a_code_a_path_and_a_place() {
    let answer =
        run(&["check", "a:[1,2]", "--kind", "a:INTEGER[n]", "--bind", "n=3", "--json"], b"");
    let mismatch = json!({"code": "SIZE", "message": "`n` is given as 3 but 2 in `a`", "start": 2, "end": 7, "path": "a"});
    assert_eq!(
        (answer.status, answer.json()),
        (1, json!({"is_a": false, "mismatches": [mismatch], "warnings": []}))
    );
}

#[test]
fn a_rexl_check_goes_by_the_type_and_globals_see_each_other() {
    let check = |kind| {
        run(
            &[
                "check",
                "--from",
                "rexl",
                "--let",
                "a=3",
                "--let",
                "b=If(true, a)",
                "b",
                "--kind",
                kind,
            ],
            b"",
        )
    };
    assert_eq!((check("i8?").status, check("i8").status), (0, 1));
}

#[test]
fn misuse_is_a_json_error_too() {
    for args in [
        &["check", "1"][..],
        &["eval", "--from", "cobol"],
        &["eval", "1", "--let", "a=1"],
        &["check", "1", "--kind", "BYTE", "--bind", "n=1"],
    ] {
        let answer = run(&[args, &["--json"]].concat(), b"");
        assert_eq!(
            (answer.status, answer.json()["error"]["code"].as_str()),
            (2, Some("USAGE")),
            "{args:?}"
        );
    }
}

#[test]
fn the_error_names_a_dialect_that_reads_the_text() {
    for (text, format) in [
        ("[1,\n2]", "jazz-modern"),
        ("tensor(x[1]):[1]", "vespa"),
        ("{\"a\": 1}", "json"),
        ("p(a).", "datalog"),
    ] {
        assert!(run(&["eval", text], b"").stderr.contains(&format!("`--from {format}`")), "{text}");
    }
    assert!(!run(&["eval", "--from", "jazz", "p(a)."], b"").stderr.contains("datalog"));
    assert!(
        run(&["check", "1", "--kind", "INT[_]"], b"").stderr.contains("`--kind-from signature`")
    );
}

#[test]
fn a_globals_warning_is_reported_once() {
    let answer =
        run(&["eval", "--from", "rexl", "--let", "a=300u1", "--let", "b=a", "b", "--json"], b"")
            .json();
    assert_eq!((&answer["value"], answer["warnings"].as_array().unwrap().len()), (&json!(44), 1));
}

#[test]
fn a_kind_applies_to_the_chosen_item() {
    let args = [
        "convert",
        "--from",
        "json",
        "--item",
        "x",
        "--kind-from",
        "vespa",
        "--kind",
        "tensor<float>(v[2])",
        "--to",
        "vespa",
    ];
    assert_eq!(run(&args, br#"[{"x": 0.1}, {"x": 2}]"#).text(), "tensor<float>(v[2]):[0.1, 2.0]\n");
}

#[test]
fn a_mistyped_option_is_named() {
    assert!(run(&["check", "--cats", "1", "--kind", "BYTE"], b"").stderr.contains("'--cats'"));
}

#[test]
fn text_may_begin_with_a_minus() {
    assert_eq!(run(&["eval", "-35", "--json"], b"").json()["value"], json!([-35]));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    for args in [
        &["eval", "--from", "rexl", "{'\x1b[2J':\"\\x1b\"}"][..],
        &["eval", "--from", "rexl", "\x1b[2J"],
        &["check", "--from", "rexl", "{'\x1b[2J':1}", "--kind", "i8"],
        &["eval", "-f", "\x1b[2J"],
    ] {
        let answer = run(args, b"");
        assert!(!answer.text().contains('\x1b') && !answer.stderr.contains('\x1b'), "{args:?}");
    }
}

#[test]
fn a_raised_depth_limit_brings_its_stack() {
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    assert_eq!(
        run(&["eval", "--from", "rexl", "--limit", "depth=5000"], deep.as_bytes()).text(),
        "i8\n1\n"
    );
}

#[test]
fn completions_know_the_formats() {
    assert!(run(&["completions", "bash"], b"").text().contains("safetensors"));
}
