//! Every race under criterion, through the library's front door.

mod suite;

use std::time::Duration;

use criterion::{Criterion, SamplingMode};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for race in suite::RACES {
        let mut group = criterion.benchmark_group(race.name);
        group.sampling_mode(SamplingMode::Flat);
        for mut contender in (race.contenders)() {
            group
                .bench_function(contender.name, |bencher| bencher.iter_custom(&mut contender.time));
        }
        group.finish();
    }
    criterion.final_summary();
}
