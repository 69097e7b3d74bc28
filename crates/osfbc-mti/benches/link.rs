//! Throughput of the whole link, in data bits a second.

use criterion::{Criterion, Throughput};
use osfbc_mti::{Params, Receiver};
use shared::batch::LANES;
use shared::simulation::{Batch, Model};

fn main() -> shared::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("osfbc-mti");
    for receiver in [Receiver::Mmse, Receiver::App, Receiver::Genie] {
        let mut params = Params::default();
        params.receiver = receiver;
        let mut link = params.link()?;
        let measures = link.measures();
        let mut counts = vec![[0; LANES]; measures.len()];
        group.throughput(Throughput::Elements(LANES as u64 * measures[0].trials_per_frame));
        group.bench_function(receiver.to_string(), |bencher| {
            // The decoder takes longer over some batches, so each run gets a new one.
            let mut index = 0;
            bencher.iter(|| {
                index += 1;
                link.run(&Batch::new(1, 0, index), &mut counts);
            })
        });
    }
    Ok(())
}
