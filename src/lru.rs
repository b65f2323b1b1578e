//! A cache that is bounded by the bytes it holds.

use std::hash::Hash;

use hashlink::LruCache;

/// Bytes added to each entry's size, so that the number of empty entries is bounded too.
const ENTRY_OVERHEAD: usize = 96;

/// Forgets the entries unused for longest once their bytes exceed a limit.
pub struct Lru<K, V> {
    entries: LruCache<K, (V, usize)>,
    bytes: usize,
    limit: usize,
}

impl<K: Eq + Hash, V: Clone> Lru<K, V> {
    pub fn new(limit: usize) -> Self {
        Self {
            entries: LruCache::new_unbounded(),
            bytes: 0,
            limit,
        }
    }

    pub fn get(&mut self, key: &K) -> Option<V> {
        self.entries.get(key).map(|(value, _)| value.clone())
    }

    /// Keeps `value`, unless it alone exceeds the limit.
    pub fn insert(&mut self, key: K, value: V, bytes: usize) {
        if let Some((_, freed)) = self.entries.remove(&key) {
            self.bytes -= freed;
        }
        let bytes = bytes.saturating_add(ENTRY_OVERHEAD);
        let Some(room) = self.limit.checked_sub(bytes) else {
            return;
        };
        while self.bytes > room
            && let Some((_, (_, freed))) = self.entries.remove_lru()
        {
            self.bytes -= freed;
        }
        self.entries.insert(key, (value, bytes));
        self.bytes += bytes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entry_unused_for_longest_makes_room() {
        let mut cache = Lru::new(2500);
        cache.insert('a', 1, 1000);
        cache.insert('b', 2, 1000);
        cache.get(&'a');
        cache.insert('c', 3, 1000);
        let kept = ['a', 'b', 'c'].map(|key| cache.get(&key));
        assert_eq!(kept, [Some(1), None, Some(3)]);
    }

    #[test]
    fn an_entry_over_the_limit_evicts_nothing() {
        let mut cache = Lru::new(2500);
        cache.insert('a', 1, 1000);
        cache.insert('b', 2, 9000);
        assert_eq!(['a', 'b'].map(|key| cache.get(&key)), [Some(1), None]);
    }
}
