//! The parameters that are typed as words.

shared::choices! {
    /// What is sent.
    pub enum Scheme {
        /// The paper's proposal: layers of IQ trellis code and Alamouti's code.
        Mliqsft = "mliqsft",
        /// The same layers without the trellis code.
        Mlstbc = "mlstbc",
        /// Uncoded layers of one antenna each.
        Vblast = "vblast",
        /// One uncoded layer in an orthogonal design on four antennas.
        Stbc = "stbc",
    }
}

shared::choices! {
    /// How the layers are separated.
    pub enum Receiver {
        /// One after another: null the rest, decode, cancel.
        Serial = "serial",
        /// All at once: null in the first pass, and cancel the last pass's decisions after that.
        Parallel = "parallel",
        /// Cancellation of the true symbols: the paper's "perfect cancellation".
        Genie = "genie",
        /// Our addition: parallel cancellation of soft symbols, with MMSE filters and BCJR.
        SoftPic = "soft-pic",
    }
}

shared::choices! {
    /// Which layer the serial receiver takes next.
    pub enum Ordering {
        /// The first that is left, which under power allocation is the strongest.
        None = "none",
        /// The one whose weakest carrier has the largest norm.
        MaxMin = "max-min",
        /// The one with the largest mean norm.
        MaxAverage = "max-average",
        /// On each carrier the one with the largest norm, sliced before any decoding.
        PerCarrier = "per-carrier",
    }
}

shared::choices! {
    /// The Frobenius norm that orders the layers.
    pub enum Norm {
        /// That of the layer's channel as it is.
        Pre = "pre",
        /// That of what nulling leaves of it.
        Post = "post",
    }
}

shared::choices! {
    /// The weight of a carrier in Viterbi's branch metric.
    pub enum Weighting {
        /// Its norm g: maximum likelihood.
        Csi = "csi",
        /// 1.
        None = "none",
        /// g².
        Squared = "squared",
    }
}

shared::choices! {
    /// Which carrier each trellis step is sent on.
    pub enum Interleaving {
        /// Consecutive steps lie subcarriers/depth apart.
        Block = "block",
        /// A uniform permutation for each layer, drawn once for the 16 frames of a batch.
        Random = "random",
        /// Step t is on carrier t.
        None = "none",
    }
}

shared::choices! {
    /// An orthogonal design for four antennas.
    pub enum Stbc {
        /// Rate 1/2.
        G4 = "g4",
        /// Rate 3/4.
        H4 = "h4",
    }
}

shared::choices! {
    /// How undetected layers are kept out.
    pub enum Nulling {
        /// Entirely, as in (10).
        Zf = "zf",
        /// Our addition: only as far as is worth the noise that it lets in.
        Mmse = "mmse",
    }
}

shared::choices! {
    /// What the soft symbols are made from.
    pub enum Feedback {
        /// What the rest of the codeword says of each level.
        Extrinsic = "extrinsic",
        /// The levels' a-posteriori probabilities.
        Posterior = "posterior",
    }
}
