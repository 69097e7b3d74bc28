// The peer of `ofdm-lab bench --peer`: the same work, done by IT++.
//
//   peer decoder|chain DATA_BITS EBN0_DB SECONDS LEAST_FRAMES SEED
//
// Prints the CPU seconds that its frames took, then the bit errors of each frame.

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <string>
#include <vector>

#include <itpp/itcomm.h>

using namespace itpp;

namespace {

const int CONSTRAINT_LENGTH = 5;

double cpu_seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

// The terminated (23,35) code with its exact BCJR decoder.
class Code {
  public:
    explicit Code(int data_bits) : no_priors(zeros(data_bits + CONSTRAINT_LENGTH - 1)) {
        ivec generators(2);
        generators(0) = 023;
        generators(1) = 035;
        encoder.set_generator_polynomials(generators, CONSTRAINT_LENGTH);
        siso.set_generators(generators, CONSTRAINT_LENGTH);
        siso.set_map_metric("logMAP");
    }

    int coded_bits() const { return 2 * no_priors.size(); }

    bvec encode(const bvec &data) { return encoder.encode_tail(data); }

    // SISO works on ln P(1)/P(0), and always finds the LLRs of the coded bits too.
    int decoding_errors(const vec &llrs, const bvec &data) {
        siso.nsc(coded_llrs, data_llrs, llrs, no_priors, true);
        int errors = 0;
        for (int i = 0; i < data.size(); i++) {
            errors += (data_llrs(i) > 0) != (data(i) == bin(1));
        }
        return errors;
    }

  private:
    Convolutional_Code encoder;
    SISO siso;
    vec no_priors, coded_llrs, data_llrs;
};

template <class Frame> void measure(double seconds, std::size_t least_frames, Frame frame) {
    frame(); // Fills the caches.
    std::vector<int> errors;
    const double start = cpu_seconds();
    while (errors.size() < least_frames || cpu_seconds() - start < seconds) {
        errors.push_back(frame());
    }
    std::printf("%.6f\n", cpu_seconds() - start);
    for (int count : errors) {
        std::printf("%d\n", count);
    }
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 7) {
        std::fputs("usage: peer decoder|chain DATA_BITS EBN0_DB SECONDS LEAST_FRAMES SEED\n",
                   stderr);
        return 2;
    }
    const int data_bits = std::atoi(argv[2]);
    // A QPSK symbol of energy 1 carries one data bit; the tail is not charged for.
    const double n0 = 1 / inv_dB(std::atof(argv[3]));
    const double seconds = std::atof(argv[4]);
    const std::size_t least_frames = std::atoi(argv[5]);

    RNG_reset(std::atoi(argv[6]));
    Code code(data_bits);
    QAM qpsk(4);
    // Drawn once, where we draw one for every batch: that favours the peer.
    Sequence_Interleaver<bin> interleaver(code.coded_bits());
    Sequence_Interleaver<double> deinterleaver(interleaver.get_interleaver_sequence());

    const auto llrs_of = [&](const bvec &data) -> vec {
        const cvec sent = qpsk.modulate_bits(interleaver.interleave(code.encode(data)));
        const cvec gains = randn_c(sent.size());
        const cvec received = elem_mult(gains, sent) + std::sqrt(n0) * randn_c(sent.size());
        // The demapper gives ln P(0)/P(1).
        return -deinterleaver.deinterleave(qpsk.demodulate_soft_bits(received, gains, n0));
    };

    if (std::string(argv[1]) == "decoder") {
        const bvec data = randb(data_bits);
        const vec llrs = llrs_of(data);
        measure(seconds, least_frames, [&] { return code.decoding_errors(llrs, data); });
    } else {
        measure(seconds, least_frames, [&] {
            const bvec data = randb(data_bits);
            return code.decoding_errors(llrs_of(data), data);
        });
    }
}
