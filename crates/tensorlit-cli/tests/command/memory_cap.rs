//! Hostile input is refused before its memory is taken.

use std::process::Command;

use crate::TENSORLIT;

#[test]
fn hostile_input_is_refused_under_a_cap_of_one_gib() {
    let doubling = |step: &str| -> String {
        (1..60)
            .map(|n| step.replace('N', &n.to_string()).replace('M', &(n - 1).to_string()))
            .collect()
    };
    for (dialect, text) in [
        ("vespa", "tensor(x[2147483647]):{}".to_owned()),
        ("vespa", "tensor<int8>(x[260000000]):{}".to_owned()),
        ("rexl", "Repeat(1u1, 90_000_000)".to_owned()),
        ("rexl", "Tensor.From([1], 100_000, 100_000)".to_owned()),
        ("rexl", format!("a0 := \"text\"; {}", doubling("aN := aM & aM;"))),
        ("rel", format!("def output = a59 def a0 = 1;2 {}", doubling("def aN = aM, aM "))),
        ("json", "[".repeat(100_000)),
    ] {
        let script = r#"ulimit -v 1048576 && exec "$0" eval --json --from "$1" "$2""#;
        let output =
            Command::new("sh").args(["-c", script, TENSORLIT, dialect, &text]).output().unwrap();
        let answer = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.code() == Some(2) && answer.contains("--limit"),
            "{text:.40}: {output:?}"
        );
    }
}
