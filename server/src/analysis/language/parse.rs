//! Whether a sentence is in the language, with its trees or the place where it goes wrong.

use super::earley::{Chart, NodeId};
use super::tree::{self, Tree};
use crate::analysis::Analysis;
use crate::base::budget::{Budget, Exhausted};
use crate::grammar::TerminalId;

pub enum Parse {
    /// A tree is missing when it is too large to build.
    Accepted { tree: Option<Tree>, is_ambiguous: bool, second: Option<Tree> },
    /// The position of the first token that no sentence has there; the input's length if it ends too soon.
    Rejected { at: usize, expected: Vec<TerminalId> },
}

impl Analysis {
    pub fn parse(&self, input: &[TerminalId], budget: &mut Budget) -> Result<Parse, Exhausted> {
        Ok(match self.recognize(input, budget)? {
            Ok((chart, root)) => {
                // Two trees part somewhere on the first; the second takes the other way there, once.
                let fork = tree::find_fork(&chart, root);
                let second = fork.and_then(|fork| tree::build(&chart, root, Some(fork)));
                Parse::Accepted { tree: tree::build(&chart, root, None), is_ambiguous: fork.is_some(), second }
            }
            Err((at, expected)) => Parse::Rejected { at, expected },
        })
    }

    pub fn accepts(&self, input: &[TerminalId], budget: &mut Budget) -> Result<Result<(), Rejection>, Exhausted> {
        Ok(self.recognize(input, budget)?.map(drop))
    }

    /// How much of the input can start a sentence, and what could come next.
    pub fn longest_prefix(&self, input: &[TerminalId], budget: &mut Budget) -> Result<Rejection, Exhausted> {
        let chart = self.read_prefix(input, budget)?;
        Ok((chart.position(), chart.expected()))
    }

    fn read_prefix(&self, input: &[TerminalId], budget: &mut Budget) -> Result<Chart<'_>, Exhausted> {
        let mut chart = Chart::at_start(self, budget)?;
        while let Some(&token) = input.get(chart.position()).filter(|&&token| chart.expects(token)) {
            chart.push(token, budget)?;
        }
        Ok(chart)
    }

    fn recognize(
        &self,
        input: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Result<(Chart<'_>, NodeId), Rejection>, Exhausted> {
        let end = self.grammar.end();
        let mut chart = self.read_prefix(input, budget)?;
        let unread = &input[chart.position()..];
        // The grammar and the sentence may each spell out the end of input, or leave it unsaid.
        if unread.is_empty() && chart.root().is_none() && chart.expects(end) {
            chart.push(end, budget)?;
        }
        Ok(match chart.root().filter(|_| unread.is_empty() || unread == [end]) {
            Some(root) => Ok((chart, root)),
            None => Err((input.len() - unread.len(), chart.expected())),
        })
    }
}

/// Where the input goes wrong, and the tokens that could stand there.
pub type Rejection = (usize, Vec<TerminalId>);
