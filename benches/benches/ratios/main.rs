//! Prints the table of ratios. Arguments: words that a row's name must hold, and `--chart=PATH`.
//!
//! A shared machine changes speed from one second to the next, so the contenders take turns and
//! each ratio is the median over the rounds.

mod chart;
mod memory;
#[path = "../suite/mod.rs"]
mod suite;

use std::time::{Duration, Instant};

use suite::{Contender, Race, Target};

const TURN: Duration = Duration::from_millis(5);
const TIME_FOR_A_RACE: Duration = Duration::from_secs(3);
const FEWEST_ROUNDS: usize = 9;

struct Outcome {
    name: &'static str,
    target: Target,
    peer: &'static str,
    /// The peer's time over ours.
    speed: f64,
    seconds: f64,
}

fn main() -> std::io::Result<()> {
    let (options, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    let is_wanted = |name: &str| words.iter().all(|word| name.contains(word));

    println!("| work | against | target | measured | our time |\n| --- | --- | --- | --- | --- |");
    let races = suite::RACES.iter().filter(|race| is_wanted(race.name));
    let outcomes: Vec<Outcome> = races.map(run).inspect(print_row).collect();
    println!("\n| memory | target | measured |\n| --- | --- | --- |");
    for (name, most, measure) in memory::MEASURES.iter().filter(|(name, ..)| is_wanted(name)) {
        let measured = measure();
        println!("| {name} | at most {most} | {measured:.2}{} |", verdict(measured <= *most));
    }
    let chart = options.iter().find_map(|option| option.strip_prefix("--chart="));
    chart.map_or(Ok(()), |path| std::fs::write(path, chart::draw(&outcomes)))
}

fn run(race: &Race) -> Outcome {
    let mut contenders = (race.contenders)();
    let counts: Vec<u64> = contenders.iter_mut().map(repetitions_in_a_turn).collect();
    let (start, mut rounds) = (Instant::now(), Vec::<Vec<f64>>::new());
    while rounds.len() < FEWEST_ROUNDS || start.elapsed() < TIME_FOR_A_RACE {
        let turns = contenders.iter_mut().zip(&counts);
        rounds.push(
            turns
                .map(|(contender, &count)| (contender.time)(count).as_secs_f64() / count as f64)
                .collect(),
        );
    }
    let speeds = (1..contenders.len())
        .map(|peer| (median(rounds.iter().map(|round| round[peer] / round[0])), peer));
    let (speed, peer) = speeds.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a race has a peer");
    let seconds = median(rounds.iter().map(|round| round[0]));
    Outcome { name: race.name, target: race.target, peer: contenders[peer].name, speed, seconds }
}

fn repetitions_in_a_turn(contender: &mut Contender) -> u64 {
    (0..)
        .map(|doublings| 1 << doublings)
        .find(|&count| (contender.time)(count) >= TURN)
        .unwrap_or(1)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn print_row(&Outcome { name, target, peer, speed, seconds }: &Outcome) {
    let (target, measured, is_met) = match target {
        Target::Speed(least) => (format!("{least}× as fast"), speed, speed >= least),
        Target::Time(most) => {
            (format!("at most {most}× the time"), 1.0 / speed, 1.0 / speed <= most)
        }
    };
    let time = Duration::from_secs_f64(seconds);
    println!("| {name} | {peer} | {target} | {measured:.2}{} | {time:.1?} |", verdict(is_met));
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "" } else { " (missed)" }
}
