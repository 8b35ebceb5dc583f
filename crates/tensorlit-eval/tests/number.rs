//! Number conversion, by each route, against the standard library.

use std::any::type_name;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tensorlit_eval::number::{Number, parse, read_run, read_run_with};
use tensorlit_lexer::run::{InstructionSet, Run, Syntax, scan};

trait Reference: Number + Debug {
    fn expected(text: &str) -> Option<Self>;
    fn bits(self) -> u64;
}

macro_rules! references {
    ($($integer:ty)*; $($float:ty)*) => {
        $(impl Reference for $integer {
            fn expected(text: &str) -> Option<Self> {
                text.parse::<i128>().ok()?.try_into().ok()
            }
            fn bits(self) -> u64 {
                self as u64
            }
        })*
        $(impl Reference for $float {
            fn expected(text: &str) -> Option<Self> {
                text.parse().ok().filter(|value: &Self| value.is_finite())
            }
            fn bits(self) -> u64 {
                self.to_bits().into()
            }
        })*

        fn check_all_types(cells: &[impl AsRef<str>]) {
            $(check::<$integer>(cells);)*
            $(check::<$float>(cells);)*
        }
    };
}

references!(i8 i16 i32 i64 u8 u16 u32 u64; f32 f64);

fn run(source: &str) -> Run {
    let syntax = Syntax::new().space_after_numbers(true).line_breaks(true).exponents(true);
    scan(source, source.find('[').unwrap(), syntax).unwrap()
}

fn check_parse<T: Reference>(text: &str) {
    let (found, expected) = (parse::<T>(text), T::expected(text));
    assert_eq!(found.map(T::bits), expected.map(T::bits), "{text} as {}", type_name::<T>());
}

fn check_run<T: Reference>(source: &str) {
    let run = run(source);
    let expect = |cell| T::expected(&source[Clone::clone(&cell)]).map(T::bits).ok_or(cell);
    let expected: Result<Vec<_>, _> = run.cells(source).map(expect).collect();
    for set in InstructionSet::available() {
        let mut out = Vec::new();
        let found = read_run_with::<T>(set, source, &run, &mut out);
        let found = found.map(|()| out.into_iter().map(T::bits).collect());
        assert_eq!(found, expected, "{source} as {} with {set:?}", type_name::<T>());
    }
}

/// Checks each cell alone and in a run, far enough into the source to be read by vectors.
fn check<T: Reference>(cells: &[impl AsRef<str>]) {
    let in_run = |cells: &[&str]| {
        let cells = [cells, &["0"; 12]].concat().join(",");
        check_run::<T>(&format!("{:32}[{cells}]", ""));
    };
    let mut taken = Vec::new();
    for (index, cell) in cells.iter().map(AsRef::as_ref).enumerate() {
        check_parse::<T>(cell);
        // Among short cells, in each lane by turns.
        let mut group = ["1", "22", "0", "100"];
        group[index % 4] = cell;
        in_run(&group);
        taken.extend(T::expected(cell).map(|_| cell));
    }
    in_run(&taken);
}

fn check_floats(cells: &[impl AsRef<str>]) {
    check::<f32>(cells);
    check::<f64>(cells);
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

/// `tie`, which has a point, and numbers just below and just above it, long and short.
fn around(tie: &str) -> Vec<String> {
    let tie = tie.trim_end_matches('0');
    let prefixes = (tie.find('.').unwrap() + 2..tie.len().min(42)).map(|len| tie[..len].to_owned());
    let near = prefixes.flat_map(|prefix| [format!("{prefix}9"), prefix]);
    near.chain(["0", "01", "000000000000000000001"].map(|tail| format!("{tie}{tail}"))).collect()
}

#[test]
fn integers_end_at_their_limits() {
    for bits in [0, 7, 8, 15, 16, 31, 32, 52, 53, 63, 64, 126] {
        let near = [-1, 0, 1].map(|step| (1_i128 << bits) + step);
        let spell = |n| [format!("{n}"), format!("-{n}"), format!("{n:016}"), format!("-{n:060}")];
        check_all_types(&near.map(spell).concat());
    }
    check_all_types(&words("1.0 1e0 -0.0 1E2 340282366920938463463374607431768211457"));
    assert_eq!(parse::<u8>("-0"), Some(0));
}

#[test]
fn every_length_and_place_of_the_point() {
    for digits in ["9".repeat(42), "1234567890".repeat(5), format!("{:020}", 1).repeat(3)] {
        for length in 1..=42 {
            let point_at = |at| format!("-{}.{}", &digits[..at], &digits[at..length]);
            check_floats(&(1..length).map(point_at).collect::<Vec<_>>());
            check_all_types(&[digits[..length].to_owned(), format!("-{}", &digits[..length])]);
        }
    }
}

#[test]
fn every_exponent() {
    for digits in ["1", "-9.999999999999999999", "1.7014118346046923173168730371588410572"] {
        check_floats(&(-350..350).map(|power| format!("{digits}e{power}")).collect::<Vec<_>>());
    }
}

#[test]
fn edges_of_the_float_ranges() {
    check_floats(&words(
        "0 -0 -0.0 -0e999 1e-999 -1e-99999999999999999999 1e99999999999999999999 1e4294967296
         1e+000000000000000000001 4.9e-324 2.4703282292062327e-324 2.4703282292062328e-324
         2.2250738585072011e-308 2.2250738585072014e-308 1.7976931348623157e308
         1.7976931348623158e308 1.7976931348623159e308 1.4e-45 7.006492321624085e-46
         7.006492321624086e-46 1.1754942e-38 1.17549428e-38 1.17549435e-38 3.4028235e38
         340282356779733661637539395458142568447 340282356779733661637539395458142568448
         16777217 16777219 9007199254740993 9007199254740995 1e23 0.99999999999999999",
    ));
}

#[test]
fn singles_are_rounded_once() {
    // Cells that are short enough for a vector, and whose double lies just between two singles.
    let ties = (0..20_000).map(|step| f64::from(8.5_f32) + f64::from(2 * step + 1) / 2097152.0);
    let cells = ties.map(|tie| format!("{tie:.14}"));
    let through_double = |cell: &str| cell.parse::<f64>().unwrap() as f32;
    let traps: Vec<_> = cells.filter(|cell| cell.parse() != Ok(through_double(cell))).collect();
    assert!(traps.len() > 100);
    check::<f32>(&traps);
    check::<f32>(&words("7.038531e-26 1.00000017881393432617187499 1.00000005960464477539062501"));
}

#[test]
fn loose_spellings_and_nonsense() {
    for text in "+1|.5|1.|-.5e1|+1.E+2|+0||-|.|e1|1e|1e+|--1|1.2.3|1 |inf|NaN|é|1234567é".split('|')
    {
        check_parse::<i32>(text);
        check_parse::<u64>(text);
        check_parse::<f32>(text);
        check_parse::<f64>(text);
    }
}

#[test]
fn enormous_spellings() {
    let zeros = "0".repeat(700_000);
    assert_eq!(parse(&format!("-{zeros}128")), Some(i8::MIN));
    assert_eq!(parse(&format!("0.{zeros}15e700001")), Some(1.5));
    assert_eq!(parse(&format!("-15{zeros}e-700001")), Some(-1.5_f32));
    assert_eq!(parse::<f64>(&format!("1{zeros}")), None);

    let zeros = &zeros[..1000];
    let tie = format!("9007199254740993.{zeros}");
    check_floats(&[format!("{tie}1"), tie, format!("-{zeros}"), format!("1e{zeros}2")]);
    check_floats(&[format!("1e1{zeros}"), format!("1e-1{zeros}")]);
}

#[test]
fn runs_start_and_end_anywhere() {
    let cells = ["1", "-22", "333", "-4444", "1234567890123456", "-12345678901234567"];
    for count in [1, 11, 12, 13, 14, 15, 40] {
        let cells: Vec<_> = cells.into_iter().cycle().take(count).collect();
        for padding in 0..=70 {
            let (run, gap) = (cells.join(", "), "9".repeat(padding));
            for source in [format!("{gap}[{run}]"), format!("[{:padding$}{run}]{gap}é", "")] {
                check_run::<i64>(&source);
                check_run::<f64>(&source);
            }
        }
    }
}

#[test]
fn runs_span_batches() {
    let rows: Vec<_> = (0..1000).map(|row| format!("[{row} ,\t-{row},{}]", row % 10)).collect();
    check_run::<i16>(&format!("[{}]", rows.join(",\r\n")));
    check_run::<u8>(&format!("[{}7]", "7,".repeat(2000)));
    check_run::<u8>(&format!("[{}256,7]", "7,".repeat(2000)));
    for filler in [" ", "0"] {
        let cells = "1,2,3,4,5,".repeat(9);
        check_run::<f32>(&format!("[{cells}{}{cells}6]", filler.repeat(70_000)));
    }
}

#[test]
fn capacity_is_exact_at_first_and_amortised_after() {
    let (source, mut out) = ("[1,2,3]", Vec::<u8>::new());
    let mut capacities = Vec::new();
    for _ in 0..1000 {
        read_run(source, &run(source), &mut out).unwrap();
        capacities.push(out.capacity());
    }
    capacities.dedup();
    assert!(capacities[0] == 3 && capacities.len() < 20, "{capacities:?}");

    assert_eq!(read_run("[4,-5]", &run("[4,-5]"), &mut out), Err(3..5));
    assert_eq!(out, [1, 2, 3].repeat(1000));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_integers(cells in prop::collection::vec("-?[0-9]{1,3}|-?[0-9]{1,21}", 8)) {
        check_all_types(&cells);
    }

    #[test]
    fn random_decimals(
        cells in prop::collection::vec(r"-?[0-9]{1,5}(\.[0-9]{1,22})?([eE][+-]?[0-9]{1,2})?", 20),
    ) {
        check_floats(&cells);
    }

    #[test]
    fn printed_floats(single in 0..f32::MAX.to_bits(), double in 0..f64::MAX.to_bits()) {
        let (single, double) = (f32::from_bits(single), f64::from_bits(double));
        check_floats(&words(&format!("{single} {single:e} {double} {double:e} {double:.18e}")));
    }

    #[test]
    fn halfway_between_singles(bits in 0x3000_0000..0x6000_0000_u32) {
        let [low, high] = [bits, bits + 1].map(|bits| f64::from(f32::from_bits(bits)));
        check::<f32>(&around(&format!("{:.80}", low.midpoint(high))));
    }

    #[test]
    fn halfway_between_doubles(significand in 1_u128 << 52..1 << 53, decimals in 1..30_u32) {
        let digits = ((2 * significand + 1) * 5_u128.pow(decimals)).to_string();
        let (whole, fraction) = digits.split_at(digits.len() - decimals as usize);
        check::<f64>(&around(&format!("{whole}.{fraction}")));
    }

    #[test]
    fn halfway_between_small_doubles(fraction in 0..1_u128 << 52, scale in 54..75_u32) {
        // Long division of an odd number of 54 bits by a power of two.
        let (mut remainder, mut tie) = (1 << 53 | fraction << 1 | 1, "0.".to_owned());
        while remainder != 0 {
            tie += &((remainder * 10) >> scale).to_string();
            remainder = remainder * 10 % (1 << scale);
        }
        check::<f64>(&around(&tie));
    }

    #[test]
    fn another_source_is_harmless(other in r"([0-9]{1,20}|[-.e,, \[\]\x00~é]{1,3}){0,120}") {
        let run = run(&format!("[{}1]", "1,".repeat(50)));
        for set in InstructionSet::available() {
            let _ = read_run_with::<i64>(set, &other, &run, &mut Vec::new());
            let _ = read_run_with::<f32>(set, &other, &run, &mut Vec::new());
        }
    }
}
