//! Iterative MMSE receiver for linear precoded OFDM.
