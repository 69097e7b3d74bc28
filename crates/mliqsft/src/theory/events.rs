//! The error events of a rail's code, the likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use shared::coding::ConvolutionalCode;

use crate::transmitter::levels;

/// How a wrong codeword differs from the one that was sent, from where they part until they meet.
#[derive(Clone, Debug, Default)]
pub(super) struct Event {
    /// Each step at which their levels differ, with the squared distance between those.
    pub(super) differences: Vec<(usize, f64)>,
    pub(super) steps: usize,
    pub(super) wrong_bits: u32,
    /// The share of the codewords that have such a neighbour.
    pub(super) share: f64,
}

/// The squared distance between two levels whose labels differ by `error`. Flipping the first bit
/// alone moves an outer level further than an inner one, so there is one of each.
pub(super) fn distances(error: usize) -> [f64; 2] {
    let levels = levels();
    [0, 1].map(|sent| (levels[sent] - levels[sent ^ error]).powi(2))
}

/// The events of `code` by rising cost, which is the sum of `cost(d²)` over their differences. It
/// must be above 0.
pub(super) fn cheapest(
    code: &ConvolutionalCode,
    cost: impl Fn(f64) -> f64,
) -> impl Iterator<Item = Event> {
    // The code is linear, so an error is itself a path from state 0 back to it.
    let mut leaving = vec![Vec::new(); code.states()];
    for branch in code.branches().filter(|branch| branch.from != 0 || branch.to != 0) {
        let [outer, inner] = distances(branch.label);
        let cases =
            if outer > 2.0 * inner { vec![(outer, 0.5), (inner, 0.5)] } else { vec![(inner, 1.0)] };
        for (d2, share) in cases {
            let cost = if branch.label == 0 { 0.0 } else { cost(d2) };
            leaving[branch.from].push((branch, d2, share, cost));
        }
    }
    // Knowing the least cost from each state back to 0, the search opens only paths that it needs.
    let mut to_go = vec![f64::INFINITY; code.states()];
    to_go[0] = 0.0;
    for _ in 0..code.states() {
        for (branch, .., cost) in leaving.iter().flatten() {
            to_go[branch.from] = to_go[branch.from].min(cost + to_go[branch.to]);
        }
    }
    let mut paths = vec![(0, 0.0, Event { share: 1.0, ..Event::default() })];
    let mut open = BinaryHeap::from([Reverse((0, 0))]);
    std::iter::from_fn(move || {
        loop {
            let Reverse((_, index)) = open.pop()?;
            let (state, spent, event): (usize, f64, Event) = std::mem::take(&mut paths[index]);
            if state == 0 && event.steps > 0 {
                return Some(event);
            }
            for &(branch, d2, share, cost) in &leaving[state] {
                let mut next = event.clone();
                next.differences.extend((branch.label != 0).then_some((event.steps, d2)));
                next.steps += 1;
                next.wrong_bits += u32::from(branch.data);
                next.share *= share;
                // The bits of positive numbers are in the order of the numbers.
                open.push(Reverse(((spent + cost + to_go[branch.to]).to_bits(), paths.len())));
                paths.push((branch.to, spent + cost, next));
            }
        }
    })
}
