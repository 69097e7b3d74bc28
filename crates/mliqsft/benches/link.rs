//! Throughput of the whole link, in data bits a second.

use criterion::{Criterion, Throughput};
use mliqsft::{Params, Receiver};
use shared::batch::LANES;
use shared::simulation::{Batch, Model};

fn main() -> shared::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("mliqsft");
    for (receiver, passes) in
        [(Receiver::Serial, 1), (Receiver::Parallel, 4), (Receiver::SoftPic, 4)]
    {
        let mut params = Params::default();
        (params.receiver, params.iterations) = (receiver, passes);
        let mut link = params.link()?;
        let measures = link.measures();
        let mut counts = vec![[0; LANES]; measures.len()];
        group.throughput(Throughput::Elements(LANES as u64 * measures[0].trials_per_frame));
        group.bench_function(receiver.to_string(), |bencher| {
            bencher.iter(|| {
                counts.fill([0; LANES]);
                link.run(&Batch::new(1, 0, 0), &mut counts)
            })
        });
    }
    Ok(())
}
