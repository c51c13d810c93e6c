//! How suspicious a place is, from who executes it.

/// The tests or fragments that execute a place, and all that there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spectrum {
    pub failed: usize,
    pub passed: usize,
    pub all_failed: usize,
    pub all_passed: usize,
}

impl Spectrum {
    /// Counts one more test or fragment.
    pub fn add(&mut self, fails: bool, executes: bool) {
        let (some, all) = if fails {
            (&mut self.failed, &mut self.all_failed)
        } else {
            (&mut self.passed, &mut self.all_passed)
        };
        *some += usize::from(executes);
        *all += 1;
    }

    pub fn ochiai(self) -> f64 {
        let (failed, executing) = (self.failed as f64, (self.failed + self.passed) as f64);
        ratio(failed, (self.all_failed as f64 * executing).sqrt())
    }

    pub fn tarantula(self) -> f64 {
        let failing = ratio(self.failed as f64, self.all_failed as f64);
        ratio(failing, failing + ratio(self.passed as f64, self.all_passed as f64))
    }

    pub fn jaccard(self) -> f64 {
        ratio(self.failed as f64, (self.all_failed + self.passed) as f64)
    }
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}

#[cfg(test)]
mod tests {
    use super::Spectrum;

    #[test]
    fn each_formula_gives_its_textbook_value() {
        let spectrum = Spectrum { failed: 1, passed: 3, all_failed: 4, all_passed: 4 };
        assert_eq!(spectrum.ochiai(), 0.25);
        assert_eq!(spectrum.tarantula(), 0.25);
        assert_eq!(spectrum.jaccard(), 1.0 / 7.0);
    }

    #[test]
    fn a_place_that_nothing_executes_scores_nothing() {
        let spectrum = Spectrum::default();
        assert_eq!([spectrum.ochiai(), spectrum.tarantula(), spectrum.jaccard()], [0.0; 3]);
    }
}
