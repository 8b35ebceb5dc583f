//! The `console` examples of the README and the docs, run in a shell.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::TENSORLIT;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
        .collect()
}

/// The commands of one page share a scratch folder. Gives those whose output differs.
fn wrong_examples(page: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = format!(
        "{}:{}",
        Path::new(TENSORLIT).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let examples = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    let wrong = examples.filter_map(|example| {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let script = format!("exec 2>&1\n{command}");
        let output = Command::new("sh")
            .args(["-c", &script])
            .env("PATH", &path)
            .current_dir(&folder)
            .output()
            .unwrap();
        let found = String::from_utf8_lossy(&output.stdout);
        (found.trim_end() != expected.trim_end()).then(|| format!("$ {command}\n{found}"))
    });
    wrong.collect()
}

#[test]
fn every_example_prints_what_it_shows() {
    assert_eq!(wrong_examples("```console\n$ tensorlit eval 1\nINTEGER[2]\n```").len(), 1);
    let wrong: Vec<String> = pages()
        .iter()
        .flat_map(|page| wrong_examples(&fs::read_to_string(page).unwrap()))
        .collect();
    assert!(wrong.is_empty(), "these print something else:\n{}", wrong.join("\n"));
}

/// Each row of the page's tables is a code, its meaning and a command that gives it.
#[test]
fn every_code_is_listed_with_an_example_that_gives_it() {
    let page = fs::read_to_string(pages().iter().find(|page| page.ends_with("errors.md")).unwrap())
        .unwrap();
    for code in tensorlit::Code::ALL {
        let row = page.lines().find(|line| line.starts_with(&format!("| `{code}` |")));
        let command = row
            .unwrap_or_else(|| panic!("{code} is not listed"))
            .rsplit('`')
            .nth(1)
            .unwrap()
            .replace("\\|", "|");
        let example = format!("```console\n$ ({command}) 2>&1 | grep -ac '\\[{code}\\]'\n1\n```");
        assert_eq!(wrong_examples(&example), [""; 0]);
    }
}
