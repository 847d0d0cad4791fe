//! How many tokens of lookahead would settle a conflict, in the sense of strong LL(k).
//!
//! Rather than build the sets of k-token strings, which explode, this walks only the strings that two
//! ways share, with one Earley chart for each way.

use rustc_hash::FxHashMap;

use crate::analysis::language::earley::Chart;
use crate::analysis::{Analysis, Conflict};
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::TerminalId;

pub const MOST_LOOKAHEAD: usize = 4;

impl Analysis {
    /// The least k that tells all the conflict's ways apart, or `None` if `MOST_LOOKAHEAD` does not.
    pub fn lookahead_needed(&self, conflict: &Conflict, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        let mut charts =
            conflict.ways.iter().map(|&way| Chart::within(self, way, budget)).collect::<Result<Vec<_>, _>>()?;
        let ways: Vec<usize> = (0..charts.len()).collect();
        let shared = self.longest_shared(&mut charts, &ways, MOST_LOOKAHEAD, budget)?;
        Ok((shared < MOST_LOOKAHEAD).then_some(shared + 1))
    }

    /// The most further tokens, up to `most`, that any two of `ways` can both read. It recurses `most` deep.
    fn longest_shared(
        &self,
        charts: &mut [Chart],
        ways: &[usize],
        most: usize,
        budget: &mut Budget,
    ) -> Result<usize, Exhausted> {
        let mut readers: FxHashMap<TerminalId, Vec<usize>> = FxHashMap::default();
        for &way in ways {
            charts[way].expected().into_iter().for_each(|token| readers.entry(token).or_default().push(way));
        }
        let mut longest = 0;
        for (token, readers) in readers.into_iter().filter(|(_, readers)| readers.len() > 1) {
            // Nothing comes after the end of input to tell two ways apart.
            if most == 1 || token == self.grammar.end() {
                return Ok(most);
            }
            readers.iter().try_for_each(|&way| charts[way].push(token, budget))?;
            longest = longest.max(1 + self.longest_shared(charts, &readers, most - 1, budget)?);
            readers.iter().for_each(|&way| charts[way].pop());
            if longest == most {
                break;
            }
        }
        Ok(longest)
    }
}
