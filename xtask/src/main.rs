//! The `ofdm-lab` program: the front end with the five papers.

/// Every point builds its links anew. With glibc's allocator their large aligned buffers fragment
/// the heap, and a long run grows by hundreds of megabytes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ofdm_lab_front::run(
        "ofdm-lab",
        &[
            &lp_ofdm::LpOfdm,
            &mliqsft::Mliqsft,
            &ofdm_cdm::OfdmCdm,
            &osfbc_mti::OsfbcMti,
            &cascade_decoder::CascadeDecoder,
        ],
    )
}
