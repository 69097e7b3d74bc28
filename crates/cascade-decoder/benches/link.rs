//! Throughput of the whole link, in data bits a second.

use cascade_decoder::{Params, Receiver};
use criterion::{Criterion, Throughput};
use shared::batch::LANES;
use shared::simulation::{Batch, Model};

fn main() -> shared::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("cascade-decoder");
    for receiver in [Receiver::Mmse, Receiver::Cascade, Receiver::VblastMmse, Receiver::Ep] {
        let mut params = Params::default();
        params.receiver = receiver;
        let mut link = params.link()?;
        let measures = link.measures();
        let mut counts = vec![[0; LANES]; measures.len()];
        let bits = (params.blocks * params.block_length * params.modulation.bits()) as u64;
        group.throughput(Throughput::Elements(LANES as u64 * bits));
        group.bench_function(receiver.to_string(), |bencher| {
            bencher.iter(|| link.run(&Batch::new(1, 0, 0), &mut counts))
        });
    }
    Ok(())
}
