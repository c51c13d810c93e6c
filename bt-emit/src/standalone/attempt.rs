//! One test on its way to standalone fragments.

use super::slice::{Dependences, Extent};
use crate::{
    cutting::Cutting,
    form::{Alone, Fragment, Row, Table},
};
use bt_stream::records::{Reach, Signatures};
use std::{collections::BTreeSet, ops::Range, sync::Arc};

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
    extents: Vec<Extent>,
    /// See [`Alone::failed`].
    pub failed: Option<BTreeSet<usize>>,
    pub state: State,
}

impl<'p> Attempt<'p> {
    pub fn new(cutting: Cutting<'p>, dependences: Dependences, extent: Extent) -> Self {
        let (cuts, end) = (&cutting.plan.cuts, cutting.method.constituents.len());
        let bounds: Vec<usize> = [&[0], &cuts[..], &[end]].concat();
        let sliced = |extent| {
            let owns = bounds.windows(2).map(|own| own[0]..own[1]);
            Vec::from_iter(owns.map(|own| dependences.fragment(own, extent)))
        };
        // Whoever asks for more than is needed must not get the same fragments again.
        let [needed, related, all] = [Reach::Needed, Reach::Related, Reach::All].map(Extent::Reach);
        let is_no_more = extent == related && sliced(extent) == sliced(needed);
        let extent = if is_no_more { all } else { extent };
        let fragments = sliced(extent);
        let extents = vec![extent; fragments.len()];
        Attempt {
            cutting,
            overrides: Vec::new(),
            dependences,
            fragments,
            extents,
            failed: None,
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
        while let Some(wider) = self.extents[index].wider() {
            self.extents[index] = wider;
            let Fragment { own, row, .. } = self.fragments[index].clone();
            let fragment = match row {
                Some(row) => self.row_of(index, own, &row.table, row.index),
                None => self.part_of(index, own),
            };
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
        self.dependences.fragment(own, self.extents[index])
    }

    /// Makes two of one fragment.
    pub fn cut(&mut self, index: usize, before: usize) {
        let Range { start, end } = self.fragments[index].own;
        let parts = [start..before, before..end].map(|own| self.part_of(index, own));
        self.fragments.splice(index..=index, parts);
        self.extents.insert(index, self.extents[index]);
        self.state = State::Untried;
    }

    /// Makes sure that a fragment starts at a statement.
    pub fn cut_before(&mut self, before: usize) {
        let holds = |it: &Fragment| it.own.start < before && before < it.own.end;
        if let Some(index) = self.fragments.iter().position(holds) {
            self.cut(index, before);
        }
    }

    /// Gives each row of a table a fragment, if one ends with that table.
    pub fn unroll(&mut self, table: Table) {
        let Range { start, end } = table.statements;
        let holds = |it: &Fragment| it.own.start <= start && it.own.end == end;
        let Some(index) = self.fragments.iter().position(holds) else { return };
        let (table, first) = (Arc::new(table), self.fragments[index].own.start);
        let row = |row| self.row_of(index, if row == 0 { first } else { start }..end, &table, row);
        let rows = Vec::from_iter((0..table.rows.len()).map(row));
        self.extents.splice(index..index, vec![self.extents[index]; rows.len() - 1]);
        self.fragments.splice(index..=index, rows);
    }

    fn row_of(&self, index: usize, own: Range<usize>, table: &Arc<Table>, row: usize) -> Fragment {
        let is_stateful = self.dependences.effect(own.end - 1).lasts;
        let repeats_earlier = row > 0
            && match self.extents[index] {
                Extent::Least => false,
                Extent::Reach(reach) => is_stateful || reach == Reach::All,
            };
        let row = Some(Row { table: table.clone(), index: row, repeats_earlier });
        Fragment { row, ..self.part_of(index, own) }
    }

    /// Makes each table one loop again. Returns false if that leaves nothing new to try.
    pub fn roll_up(&mut self) -> bool {
        let before = self.fragments.len();
        for index in (0..before).rev() {
            if self.fragments[index].row.take().is_some_and(|row| row.index > 0) {
                self.fragments.remove(index);
                self.extents.remove(index);
            }
        }
        self.state = State::Untried;
        (2..before).contains(&self.fragments.len())
    }

    /// Whether every cut is there for purity alone, so that it may be dropped if it brings none.
    pub fn is_cut_for_purity(&self) -> bool {
        self.failed.as_ref().is_none_or(BTreeSet::is_empty)
            && self.fragments.iter().all(|fragment| fragment.row.is_none())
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
        self.extents[index] = self.extents.remove(index + 1).max(self.extents[index]);
        self.fragments[index] = self.part_of(index, own);
        self.state = State::Untried;
    }

    /// The methods to rewrite, each with its new form.
    pub fn forms(&self, is_labelled: bool) -> impl Iterator<Item = (&Cutting<'p>, Alone)> {
        let initialises = |index: &usize| !self.dependences.effect(*index).initialises.is_empty();
        let alone = move |is_override| Alone {
            initialising: (0..self.cutting.method.constituents.len()).filter(initialises).collect(),
            fragments: self.fragments.clone(),
            is_labelled,
            is_override,
            failed: self.failed.clone(),
        };
        let overrides = self.overrides.iter().map(move |cutting| (cutting, alone(true)));
        [(&self.cutting, alone(false))].into_iter().chain(overrides)
    }
}
