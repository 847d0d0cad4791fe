//! The sentences that `generate` lists: the shortest, or random ones that between them use every alternative.

use fastrand::Rng;

use super::sentence::{Reader, Writing};
use crate::analysis::{Sampler, Stop, Wish};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::random::Choose;
use crate::grammar::{ProductionId, TerminalId};
use crate::real_text::{Limit, Taste};
use crate::snapshot::Snapshot;

const USUAL_COUNT: usize = 20;

pub struct Request {
    /// Without one, random sentences go on until they use every alternative.
    pub count: Option<usize>,
    pub most_tokens: usize,
    pub as_text: bool,
    /// For random sentences.
    pub seed: Option<u64>,
}

pub struct Generated {
    pub sentences: Vec<Vec<TerminalId>>,
    /// One for each sentence, if they were asked for.
    pub texts: Option<Vec<String>>,
    pub stop: Stop,
    /// How many of the shortest sentences are left out, since no text was found that reads as them.
    pub unwritten: usize,
    pub coverage: Option<Coverage>,
}

/// Of the productions that some sentence can use. Entering and skipping an operator count too.
pub struct Coverage {
    pub total: usize,
    pub missed: Vec<ProductionId>,
}

pub fn generate(snapshot: &Snapshot, request: &Request) -> Result<Generated, Limit> {
    let mut maker = SentenceMaker {
        snapshot,
        reader: Reader::new(snapshot),
        random: Rng::with_seed(request.seed.unwrap_or(0)),
        budget: Budget::new(limits::WRITING_STEPS),
        terminals: vec![Progress::Untried; snapshot.grammar().terminals.len()],
        generated: Generated {
            sentences: Vec::new(),
            texts: request.as_text.then(Vec::new),
            stop: Stop::Count,
            unwritten: 0,
            coverage: None,
        },
    };
    match if request.seed.is_some() { maker.random(request) } else { maker.shortest(request) } {
        Err(Limit::Patterns) => Err(Limit::Patterns),
        Err(Limit::Steps) => Ok(Generated { stop: Stop::Budget, ..maker.generated }),
        Ok(()) => Ok(maker.generated),
    }
}

struct SentenceMaker<'a> {
    snapshot: &'a Snapshot,
    reader: Reader<'a>,
    random: Rng,
    budget: Budget,
    /// By terminal: whether it has been written as text.
    terminals: Vec<Progress>,
    generated: Generated,
}

impl<'a> SentenceMaker<'a> {
    /// Says whether the sentence could be added.
    fn add(&mut self, sentence: Vec<TerminalId>, taste: Taste) -> Result<bool, Limit> {
        if let Some(texts) = &mut self.generated.texts {
            match self.reader.write(&sentence, taste, &mut self.random, &mut self.budget)? {
                Writing::Text(text) => texts.push(text),
                Writing::Failed(blamed) => {
                    blamed
                        .into_iter()
                        .for_each(|token| self.terminals[token] = self.terminals[token].max(Progress::Failed));
                    return Ok(false);
                }
            }
            sentence.iter().for_each(|&token| self.terminals[token] = Progress::Used);
        }
        self.generated.sentences.push(sentence);
        Ok(true)
    }

    fn shortest(&mut self, request: &Request) -> Result<(), Limit> {
        let count = request.count.unwrap_or(USUAL_COUNT);
        let (sentences, stop) =
            self.snapshot.analysis.generate(count, request.most_tokens, &mut Budget::new(limits::LISTING_STEPS));
        self.generated.stop = stop;
        for sentence in sentences {
            self.generated.unwritten += usize::from(!self.add(sentence, Taste::Simple)?);
        }
        Ok(())
    }

    fn random(&mut self, request: &Request) -> Result<(), Limit> {
        let (grammar, sampler) = (self.snapshot.grammar(), Sampler::new(&self.snapshot.analysis, |_| false));
        let mut wanted: Vec<ProductionId> = grammar.all_productions().filter(|&way| sampler.can_use(way)).collect();
        let mut progress = vec![Progress::Untried; grammar.productions.len()];
        self.random.shuffle(&mut wanted);
        let result = self.cover(request, sampler, &wanted, &mut progress);
        let mut missed: Vec<ProductionId> =
            wanted.iter().copied().filter(|&way| progress[way] != Progress::Used).collect();
        missed.sort_by_key(|&way| self.snapshot.production_span(way));
        self.generated.coverage = Some(Coverage { total: wanted.len(), missed });
        result
    }

    /// A token that another always shadows has no text. Each round steers round those that the last has found.
    fn cover(
        &mut self,
        request: &Request,
        mut sampler: Sampler<'a>,
        wanted: &[ProductionId],
        progress: &mut [Progress],
    ) -> Result<(), Limit> {
        const MOST_ROUNDS: usize = 4;
        for _ in 0..MOST_ROUNDS {
            for &way in wanted {
                if progress[way] != Progress::Used
                    && request.count.is_none_or(|count| self.generated.sentences.len() < count)
                {
                    self.add_through(way, request, &sampler, progress)?;
                }
            }
            if !self.terminals.contains(&Progress::Failed) {
                break;
            }
            sampler = Sampler::new(&self.snapshot.analysis, |token| self.terminals[token] == Progress::Failed);
        }
        let used: Vec<ProductionId> = wanted.iter().copied().filter(|&way| progress[way] == Progress::Used).collect();
        while self.generated.sentences.len() < request.count.unwrap_or(USUAL_COUNT)
            && let Some(&way) = self.random.one_of(&used)
        {
            self.budget.spend(10)?;
            self.add_through(way, request, &sampler, progress)?;
        }
        Ok(())
    }

    /// A sentence with fewer random parts is likelier to be short enough, and to have a text.
    fn add_through(
        &mut self,
        production: ProductionId,
        request: &Request,
        sampler: &Sampler,
        progress: &mut [Progress],
    ) -> Result<(), Limit> {
        for choices in [40, 12, 12, 4, 4, 1, 0] {
            let is_preferred = |way: ProductionId| progress[way] == Progress::Untried;
            let wish = Wish { production, choices, most_tokens: request.most_tokens, is_preferred: &is_preferred };
            if let Some(sample) = sampler.sample(&wish, &mut self.random, &mut self.budget)?
                && self.add(sample.tokens, Taste::Varied)?
            {
                sample.productions.into_iter().for_each(|way| progress[way] = Progress::Used);
                return Ok(());
            }
        }
        progress[production] = progress[production].max(Progress::Failed);
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Untried,
    Failed,
    Used,
}
