//! Makes relations of numbers with large factors.
//!
//! The large factors and 1 are the vertices of a graph, in which each number is an edge. A vertex that is joined to 1
//! remembers the first edge of its path there. An edge between two such vertices closes a cycle, and along that every large
//! factor can be made to meet its conjugate.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::relation::{Harvest, Number, Relation};
use crate::arith::modular::{big_residue, gcd};

/// A number, by its harvest and its place in that.
#[derive(Clone, Copy)]
struct Edge {
    harvest: u32,
    place: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    harvests: Vec<Harvest>,
    /// For each vertex that is joined to 1, the edge that leads towards it.
    towards_one: FxHashMap<u32, Edge>,
    /// The edges at each vertex that is not joined to 1 yet.
    waiting: FxHashMap<u32, SmallVec<[Edge; 2]>>,
    /// The last word of each |B|. Two families may find the same number.
    seen: FxHashSet<u64>,
}

fn last_word(b: &IBig) -> u64 {
    b.as_sign_words().1.first().map_or(0, |&word| word as _)
}

fn other_end(number: &Number, vertex: u32) -> u32 {
    number.large[usize::from(number.large[0] == vertex)]
}

impl Graph {
    fn number(&self, edge: Edge) -> (&Harvest, &Number) {
        let harvest = &self.harvests[edge.harvest as usize];
        (harvest, &harvest.numbers[edge.place as usize])
    }

    fn is_joined(&self, vertex: u32) -> bool {
        vertex == 1 || self.towards_one.contains_key(&vertex)
    }

    /// The relation of an edge whose ends are both joined to 1.
    ///
    /// The part of norm q of a number's ideal is [q, (B + √D)/2]. If q is prime to B it is prime to D, and then that ideal times
    /// the one of −B is (q). There is no relation if a large factor is not prime to D, or is composite and has other roots.
    fn cycle(&self, edge: Edge) -> Option<Relation> {
        let (harvest, first) = self.number(edge);
        let mut relation = Relation::default();
        relation.multiply(harvest, first, 1);
        for mut vertex in first.large {
            let mut latest = 0;
            while vertex != 1 {
                let (harvest, next) = self.number(*self.towards_one.get(&vertex)?);
                let modulus = 2 * u64::from(vertex);
                let root = big_residue(&relation.numbers[latest], modulus);
                let next_root = big_residue(&next.b, modulus);
                if gcd(root, vertex.into()) != 1
                    || (root != next_root && root + next_root != modulus)
                {
                    return None;
                }
                latest = relation.numbers.len();
                relation.multiply(harvest, next, if root == next_root { -1 } else { 1 });
                relation.large.push(vertex);
                vertex = other_end(next, vertex);
            }
        }
        Some(relation)
    }

    /// Joins a vertex to 1 by an edge, and with it all that was waiting on it.
    fn join(&mut self, vertex: u32, edge: Edge, relations: &mut Vec<Relation>) {
        let mut open = SmallVec::<[(u32, Edge); 4]>::from_elem((vertex, edge), 1);
        while let Some((vertex, edge)) = open.pop() {
            if self.is_joined(vertex) {
                relations.extend(self.cycle(edge));
                continue;
            }
            self.towards_one.insert(vertex, edge);
            for next in self.waiting.remove(&vertex).unwrap_or_default() {
                let far = other_end(self.number(next).1, vertex);
                // An edge waits at both its ends, and is taken from the one that is joined first.
                if !self.is_joined(far) {
                    open.push((far, next));
                }
            }
        }
    }

    /// Adds the numbers, and appends the relations that they complete.
    pub(super) fn add(&mut self, harvest: Harvest, relations: &mut Vec<Relation>) {
        let index = self.harvests.len() as u32;
        let count = harvest.numbers.len() as u32;
        self.harvests.push(harvest);
        for place in 0..count {
            let edge = Edge {
                harvest: index,
                place,
            };
            let (_, number) = self.number(edge);
            let [greater, lesser] = number.large;
            if !self.seen.insert(last_word(&number.b)) {
                continue;
            }
            if self.is_joined(lesser) {
                self.join(greater, edge, relations);
            } else if self.is_joined(greater) {
                self.join(lesser, edge, relations);
            } else {
                for vertex in [greater, lesser] {
                    self.waiting.entry(vertex).or_default().push(edge);
                }
            }
        }
    }
}
