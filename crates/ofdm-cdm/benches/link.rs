//! Throughput of the whole link with 16-QAM at 8 dB, in data bits a second.

use criterion::{Criterion, Throughput};
use ofdm_cdm::{Params, Receiver};
use shared::batch::LANES;
use shared::modulation::Modulation;
use shared::simulation::{Batch, Model};

fn main() -> shared::Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("ofdm-cdm");
    for receiver in [Receiver::SsbMmse, Receiver::Hybrid, Receiver::ScbCommon] {
        let mut params = Params::default();
        (params.receiver, params.modulation, params.ebn0_db) = (receiver, Modulation::Qam16, 8.0);
        let mut link = params.link()?;
        let measures = link.measures();
        let mut counts = vec![[0; LANES]; measures.len()];
        group.throughput(Throughput::Elements(LANES as u64 * measures[0].trials_per_frame));
        group.bench_function(receiver.to_string(), |bencher| {
            bencher.iter(|| link.run(&Batch::new(1, 0, 0), &mut counts))
        });
    }
    Ok(())
}
