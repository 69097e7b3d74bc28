//! Tests of the public interface, in one program: each further one would be linked anew.

mod baseline;
mod channel;
mod coding;
mod crossing;
mod engine;
mod keys;
mod layers;
mod modulation;
#[allow(unreachable_pub, reason = "`parameters!` declares a public struct")]
mod turbo;
