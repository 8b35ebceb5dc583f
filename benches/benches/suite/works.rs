use std::hint::black_box;

use indexmap::IndexMap;
use serde::de::DeserializeOwned;
use tensorlit::{
    Dialect::{self, Datalog, Jazz, Rel, Rexl, Vespa},
    Record, Tensor, Value, Writer,
};
use tensorlit_benches::{
    Random,
    documents::{self, Twins},
    numbers,
};

use super::{
    Contender, Race,
    Target::{self, Speed, Time},
};

const fn race(name: &'static str, target: Target, contenders: fn() -> Vec<Contender>) -> Race {
    Race { name, target, contenders }
}

#[rustfmt::skip]
pub(crate) const RACES: &[Race] = &[
    race("Jazz 1000 × 1000 integers", Speed(4.0), || jazz::<Vec<Vec<i32>>>(numbers::integers())),
    race("Jazz floats, 6 decimals", Speed(3.0), || jazz::<Vec<Vec<f64>>>(numbers::six_decimals())),
    race("Jazz floats, 4 decimals, spaced", Speed(2.5), || jazz::<Vec<Vec<f64>>>(numbers::spaced_decimals())),
    race("Jazz floats, 17 decimals", Speed(1.5), || jazz::<Vec<Vec<f64>>>(numbers::seventeen_decimals())),
    race("Jazz 300,000 × 3 integers", Speed(2.0), || jazz::<Vec<Vec<i32>>>(numbers::short_rows())),
    race("Jazz 100,000 strings", Speed(2.0), || jazz::<Vec<String>>(documents::strings(100_000))),
    race("Vespa 384-float embedding", Speed(2.0), || all_json::<Vec<f32>>(Vespa, documents::embedding())),
    race("Vespa 2,000 × 128 mixed", Speed(2.0), || all_json::<Vec<Vec<f32>>>(Vespa, documents::mixed(2000))),
    race("Vespa 100,000 mapped cells", Speed(1.0), || serde::<IndexMap<String, f32>>(Vespa, documents::mapped(100_000))),
    race("Jazz `wave:…` tuple", Time(1.5), wave),
    race("Rexl table of 100,000 rows", Time(1.5), || serde::<serde_json::Value>(Rexl, documents::table(100_000))),
    race("the same, half lacking a field", Time(1.5), || serde::<serde_json::Value>(Rexl, documents::ragged_table(100_000))),
    race("100,000 Datalog facts", Speed(10.0), facts),
    race("writing Jazz, 6 decimals", Speed(1.0), || writing(Jazz, &numbers::six_decimals())),
    race("writing Vespa, 6 decimals", Speed(1.0), || writing(Vespa, &numbers::six_decimals())),
    race("writing Jazz, 17 decimals", Speed(1.0), || writing(Jazz, &numbers::seventeen_decimals())),
    race("writing Vespa, 17 decimals", Speed(1.0), || writing(Vespa, &numbers::seventeen_decimals())),
    race("encoding a 64 MB block", Time(1.3), block),
    race("`is_a`, 1,000,000 cells an item", Time(1.1), || vec![is_a("tensorlit", 1000), is_a("1 cell an item", 1)]),
    race("Jazz, ten times the input", Time(12.0), || tenfold(Jazz, |size| numbers::matrix(size / 100))),
    race("Vespa, ten times the input", Time(12.0), || tenfold(Vespa, |size| documents::mapped(size).text)),
    race("Rexl, ten times the input", Time(12.0), || tenfold(Rexl, |size| documents::table(size).text)),
    race("Rel, ten times the input", Time(12.0), || tenfold(Rel, documents::union)),
    race("Datalog, ten times the input", Time(12.0), || tenfold(Datalog, documents::facts)),
];

fn ours(name: &'static str, dialect: Dialect, text: String) -> Contender {
    Contender::new(name, move || tensorlit::parse(dialect, &text).unwrap())
}

fn jazz<T: DeserializeOwned>(text: String) -> Vec<Contender> {
    all_json::<T>(Jazz, Twins { json: text.clone(), text })
}

fn serde<T: DeserializeOwned>(dialect: Dialect, Twins { text, json }: Twins) -> Vec<Contender> {
    let peer = Contender::new("serde_json", move || serde_json::from_str::<T>(&json).unwrap());
    vec![ours("tensorlit", dialect, text), peer]
}

fn all_json<T: DeserializeOwned>(dialect: Dialect, twins: Twins) -> Vec<Contender> {
    let (json, bytes) = (twins.json.clone(), twins.json.clone().into_bytes());
    let mut contenders = serde::<T>(dialect, twins);
    contenders.push(Contender::new("sonic-rs", move || sonic_rs::from_str::<T>(&json).unwrap()));
    // It overwrites its input, and is not charged for the copy.
    let read = |bytes: &mut Vec<u8>| simd_json::from_slice::<T>(bytes).unwrap();
    contenders.push(Contender::prepared("simd-json", move || bytes.clone(), read));
    contenders
}

fn wave() -> Vec<Contender> {
    let Twins { text, json } = documents::wave();
    vec![
        Contender::tiny("tensorlit", move || tensorlit::parse(Jazz, black_box(&text)).unwrap()),
        Contender::tiny("serde_json", move || {
            serde_json::from_str::<serde_json::Value>(black_box(&json)).unwrap()
        }),
    ]
}

fn facts() -> Vec<Contender> {
    let text = documents::facts(100_000);
    let ours = ours("tensorlit", Datalog, text.clone());
    vec![ours, Contender::new("asdi", move || asdi::parse::parse_str(&text).unwrap())]
}

fn writing(dialect: Dialect, text: &str) -> Vec<Contender> {
    let rows: Vec<Vec<f64>> = serde_json::from_str(text).unwrap();
    let matrix = tensorlit::parse(Jazz, text).unwrap();
    vec![
        Contender::new("tensorlit", move || Writer::new(dialect).write(&matrix).unwrap()),
        Contender::new("serde_json", move || serde_json::to_string(&rows).unwrap()),
    ]
}

fn block() -> Vec<Contender> {
    let mut random = Random::new(11);
    let cells: Vec<f64> = (0..8_000_000).map(|_| random.unit()).collect();
    let bytes: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
    let value = Value::from(Tensor::new([8000, 1000], cells).unwrap());
    let copy_and_hash = move || {
        const FACTOR: u64 = 0xC6A4_A793_5BD1_E995;
        let copy = bytes.clone();
        let words =
            copy.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word).wrapping_mul(FACTOR));
        let mixed = words.map(|word| (word ^ word >> 47).wrapping_mul(FACTOR));
        (mixed.fold(0, |hash: u64, word| (hash ^ word).wrapping_mul(FACTOR)), copy)
    };
    vec![
        Contender::new("tensorlit", move || tensorlit::block::encode(&value).unwrap()),
        Contender::new("a copy and the hash", copy_and_hash),
    ]
}

fn is_a(name: &'static str, side: usize) -> Contender {
    let kind =
        tensorlit::parse_kind(Jazz, "r:BYTE[w,h],g:BYTE[w,h],b:BYTE[w,h],a:BYTE[w,h]").unwrap();
    let plane = Tensor::new([side, side], vec![0_u8; side * side]).unwrap();
    let image =
        Value::from(Record::new(["r", "g", "b", "a"].map(|name| (name, plane.clone()))).unwrap());
    Contender::tiny(name, move || black_box(&image).is_a(&kind).unwrap())
}

fn tenfold(dialect: Dialect, text: fn(usize) -> String) -> Vec<Contender> {
    vec![
        ours("tensorlit", dialect, text(100_000)),
        ours("a tenth of the input", dialect, text(10_000)),
    ]
}
