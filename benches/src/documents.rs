//! Inputs that are more than one nest of numbers, each beside the same data as JSON.

use crate::{
    Random,
    numbers::{decimal, embeddings, integer, nest, weight},
};

/// The same data twice.
#[derive(Clone, Debug)]
pub struct Twins {
    /// In a dialect.
    pub text: String,
    /// As JSON.
    pub json: String,
}

/// `count` strings of 3 to 12 letters; Jazz and JSON alike.
pub fn strings(count: usize) -> String {
    nest(&[count], ",", &mut Random::new(7), |random| format!("\"{}\"", word(random)))
}

/// The tuple of Jazz's specification.
pub fn wave() -> Twins {
    Twins {
        text: r#"wave:[2,3,5],encoding:"json",volume:3.5"#.to_owned(),
        json: r#"{"wave":[2,3,5],"encoding":"json","volume":3.5}"#.to_owned(),
    }
}

/// A Vespa embedding of 384 floats with its type.
pub fn embedding() -> Twins {
    let json = embeddings(1, 384).remove(0);
    Twins { text: format!("tensor<float>(x[384]):{json}"), json }
}

/// A mixed Vespa tensor of `count` × 128 floats. The JSON has only the numbers.
pub fn mixed(count: usize) -> Twins {
    let rows = embeddings(count, 128);
    let blocks: Vec<_> =
        rows.iter().enumerate().map(|(label, row)| format!("t{label}:{row}")).collect();
    Twins {
        text: format!("tensor<float>(token{{}},x[128]):{{{}}}", blocks.join(", ")),
        json: format!("[{}]", rows.join(", ")),
    }
}

/// A Vespa tensor of `count` mapped cells.
pub fn mapped(count: usize) -> Twins {
    let [text, json] = twin_lists(count, ", ", |random, index| {
        let (label, cell) = (format!("{}{index}", word(random)), weight(random));
        [format!("{label}:{cell}"), format!("\"{label}\":{cell}")]
    });
    Twins { text: format!("tensor<float>(key{{}}):{{{text}}}"), json: format!("{{{json}}}") }
}

/// A Rexl data file with a table of `count` rows.
pub fn table(count: usize) -> Twins {
    let [text, json] = twin_lists(count, ",\n", |random, id| {
        let (name, score, active) = (word(random), decimal(random, 3, 2), random.bits() & 1 == 0);
        [
            format!(r#"{{Id:{id}, Name:"{name}", Score:{score}, Active:{active}}}"#),
            format!(r#"{{"Id":{id}, "Name":"{name}", "Score":{score}, "Active":{active}}}"#),
        ]
    });
    Twins { text: format!("People := [\n{text}\n];"), json: format!("[\n{json}\n]") }
}

/// Like [`table`], where half of the rows lack a field.
pub fn ragged_table(count: usize) -> Twins {
    let Twins { text, json } = table(count);
    Twins {
        text: text.replace(", Active:false", ""),
        json: json.replace(r#", "Active":false"#, ""),
    }
}

/// `count` Datalog facts.
pub fn facts(count: usize) -> String {
    let random = &mut Random::new(9);
    let mut fact =
        |_| format!("knows(p{}, \"{}\", {}).\n", word(random), word(random), integer(random, 6));
    (0..count).map(&mut fact).collect()
}

/// A Rel union of `count` pairs.
pub fn union(count: usize) -> String {
    let random = &mut Random::new(10);
    let terms: Vec<_> =
        (0..count).map(|index| format!("({index}, \"{}\")", word(random))).collect();
    terms.join("; ")
}

fn twin_lists(
    count: usize,
    separator: &str,
    item: impl Fn(&mut Random, usize) -> [String; 2],
) -> [String; 2] {
    let random = &mut Random::new(8);
    let (texts, jsons): (Vec<_>, Vec<_>) =
        (0..count).map(|index| item(random, index).into()).unzip();
    [texts.join(separator), jsons.join(separator)]
}

fn word(random: &mut Random) -> String {
    (0..random.within(3..=12)).map(|_| char::from(b'a' + random.within(0..=25) as u8)).collect()
}
