//! Throughput of the BCJR decoder and of the baseline link, in data bits a second.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use shared::baseline::{Channel, Params};
use shared::batch::{ComplexLanes, LANES, Lanes};
use shared::coding::{Bcjr, CodedOutput, ConvolutionalCode, LLR_CLIP, Termination};
use shared::simulation::{Batch, Model, Random};

fn decoder(criterion: &mut Criterion) -> shared::Result<()> {
    let code = ConvolutionalCode::feed_forward(0o23, 0o35)?;
    let mut group = criterion.benchmark_group("bcjr");
    for bits in [1024, 49152] {
        // The all-zero codeword at Eb/N0 = 3 dB.
        let mut noise = vec![ComplexLanes::ZERO; code.steps(bits, Termination::Zero)];
        Random::from_seed(1).gaussians(16.0, &mut noise);
        let llrs: Vec<Lanes> =
            noise.iter().flat_map(|z| [z.re, z.im]).map(|n| Lanes(n.0.map(|n| n - 4.0))).collect();
        let (mut coded, mut data) = (llrs.clone(), vec![Lanes::ZERO; bits]);
        let mut bcjr = Bcjr::new(code, Termination::Zero);
        group.throughput(Throughput::Elements((LANES * bits) as u64));
        group.bench_function(bits.to_string(), |bencher| {
            bencher.iter(|| {
                bcjr.decode(
                    black_box(&llrs),
                    LLR_CLIP,
                    CodedOutput::Extrinsic,
                    &mut coded,
                    &mut data,
                )
            });
        });
    }
    Ok(())
}

fn baseline(criterion: &mut Criterion) -> shared::Result<()> {
    let mut params = Params::default();
    params.channel = Channel::Rayleigh;
    let mut link = params.link()?;
    let mut group = criterion.benchmark_group("link");
    group.throughput(Throughput::Elements((LANES * params.info_bits) as u64));
    group.bench_function("baseline", |bencher| {
        bencher.iter(|| link.run(&Batch::new(1, 0, 0), &mut [[0; LANES]]))
    });
    Ok(())
}

fn main() -> shared::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    decoder(&mut criterion)?;
    baseline(&mut criterion)
}
