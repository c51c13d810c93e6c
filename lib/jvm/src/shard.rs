//! One machine's share of a list of work.

use bt_stream::Error;
use std::{fmt, str::FromStr};

/// Share `K` of `N`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    /// Checks that the shards, as records name them, are all of one division and each there once.
    pub fn check_complete<'a>(
        named: impl IntoIterator<Item = Option<&'a str>>,
    ) -> Result<(), Error> {
        let parse =
            |name: Option<&str>| name.map_or(Ok(Shard::WHOLE), str::parse).map_err(Error::input);
        let shards = named.into_iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let count =
            shards.first().ok_or_else(|| Error::input("there are no shards to merge"))?.count;
        if let Some(odd) = shards.iter().find(|shard| shard.count != count) {
            return Err(Error::input(format!(
                "shard {odd} does not belong with shard {}; run all shards with the same N",
                shards[0]
            )));
        }
        for shard in (1..=count).map(|index| Shard { index, count }) {
            match shards.iter().filter(|given| **given == shard).count() {
                0 => {
                    return Err(Error::input(format!(
                        "shard {shard} is missing; run it, and merge again"
                    )));
                }
                1 => {}
                _ => {
                    return Err(Error::input(format!(
                        "shard {shard} is given twice; name each file once"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Deals the items out in turn, since neighbours tend to cost the same.
    pub fn take<T>(self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        items.into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers =
            text.split_once('/').and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
            _ => Err(format!("`{text}` is not a shard; write K/N with K from 1 to N, such as 2/8")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::Shard;

    #[test]
    fn shards_hold_each_item_once() {
        let taken = ["1/3", "2/3", "3/3"].map(|text| text.parse::<Shard>().unwrap().take(0..7));
        assert_eq!(taken, [vec![0, 3, 6], vec![1, 4], vec![2, 5]]);
    }

    #[test]
    fn a_shard_outside_its_count_is_refused() {
        for text in ["0/2", "3/2", "1/0", "2", "a/b", "-1/2"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
