//! One test on its way to standalone fragments.

use super::slice::Dependences;
use crate::{
    cutting::Cutting,
    form::{Alone, Fragment},
};
use bt_stream::records::{Reach, Signatures};
use std::ops::Range;

pub enum State {
    Untried,
    /// With the signatures that each fragment had in each run of the origin.
    Sound(Vec<Vec<Signatures>>),
    /// It gets no standalone fragments, for this reason.
    Refused(String),
}

pub struct Attempt<'p> {
    pub cutting: Cutting<'p>,
    /// The methods that switch the test off in subclasses, and must do so for each fragment.
    pub overrides: Vec<Cutting<'p>>,
    pub dependences: Dependences,
    pub fragments: Vec<Fragment>,
    reaches: Vec<Reach>,
    pub state: State,
}

impl<'p> Attempt<'p> {
    pub fn new(cutting: Cutting<'p>, dependences: Dependences, reach: Reach) -> Self {
        let (cuts, end) = (&cutting.plan.cuts, cutting.method.constituents.len());
        let bounds: Vec<usize> = [&[0], &cuts[..], &[end]].concat();
        let sliced = |reach| {
            Vec::from_iter(bounds.windows(2).map(|own| dependences.fragment(own[0]..own[1], reach)))
        };
        // Whoever asks for more than is needed must not get the same fragments again.
        let is_no_more = reach == Reach::Related && sliced(reach) == sliced(Reach::Needed);
        let reach = if is_no_more { Reach::All } else { reach };
        let fragments = sliced(reach);
        let reaches = vec![reach; fragments.len()];
        Attempt {
            cutting,
            overrides: Vec::new(),
            dependences,
            fragments,
            reaches,
            state: State::Untried,
        }
    }

    pub fn is_untried(&self) -> bool {
        matches!(self.state, State::Untried)
    }

    pub fn refuse(&mut self, reason: impl Into<String>) {
        self.state = State::Refused(reason.into());
    }

    /// Makes a fragment repeat more. Returns false if it already repeats all that it can.
    pub fn widen(&mut self, index: usize) -> bool {
        while let Some(wider) = self.reaches[index].wider() {
            self.reaches[index] = wider;
            let fragment = self.dependences.fragment(self.fragments[index].own.clone(), wider);
            if fragment != self.fragments[index] {
                self.fragments[index] = fragment;
                self.state = State::Untried;
                return true;
            }
        }
        false
    }

    /// The fragment that some of the statements of another would make.
    pub fn part_of(&self, index: usize, own: Range<usize>) -> Fragment {
        self.dependences.fragment(own, self.reaches[index])
    }

    /// Makes two of one fragment.
    pub fn cut(&mut self, index: usize, before: usize) {
        let Range { start, end } = self.fragments[index].own;
        let parts = [start..before, before..end].map(|own| self.part_of(index, own));
        self.fragments.splice(index..=index, parts);
        self.reaches.insert(index, self.reaches[index]);
        self.state = State::Untried;
    }

    /// Moves the cut between a fragment and the next.
    pub fn move_cut(&mut self, index: usize, before: usize) {
        let (start, end) = (self.fragments[index].own.start, self.fragments[index + 1].own.end);
        for (index, own) in [(index, start..before), (index + 1, before..end)] {
            self.fragments[index] = self.part_of(index, own);
        }
        self.state = State::Untried;
    }

    /// Takes away the cut between a fragment and the next.
    pub fn join(&mut self, index: usize) {
        let own = self.fragments[index].own.start..self.fragments.remove(index + 1).own.end;
        self.reaches[index] = self.reaches.remove(index + 1).max(self.reaches[index]);
        self.fragments[index] = self.part_of(index, own);
        self.state = State::Untried;
    }

    /// The methods to rewrite, each with its new form.
    pub fn forms(&self, is_labelled: bool) -> impl Iterator<Item = (&Cutting<'p>, Alone)> {
        let alone = move |is_override| Alone {
            fragments: self.fragments.clone(),
            is_labelled,
            is_override,
        };
        let overrides = self.overrides.iter().map(move |cutting| (cutting, alone(true)));
        [(&self.cutting, alone(false))].into_iter().chain(overrides)
    }
}
