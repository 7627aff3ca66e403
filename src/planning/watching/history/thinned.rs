//! A sequence of any length in bounded memory: when it is full, every second item is dropped.

/// With fewer, thinning would leave little but the first item and the latest.
const MIN_CAPACITY: usize = 4;

/// A growing sequence of which evenly spaced items are kept, and always the first and the latest.
#[derive(Clone, Debug)]
pub struct Thinned<T> {
    items: Vec<T>,
    capacity: usize,
    /// Every so many items are kept.
    stride: u64,
    /// How many items there have been, kept or not.
    pushed: u64,
}

impl<T> Thinned<T> {
    pub fn new(capacity: usize) -> Self {
        Self {
            items: Vec::new(),
            capacity: capacity.max(MIN_CAPACITY),
            stride: 1,
            pushed: 0,
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.capacity);
    }

    pub fn push(&mut self, item: T) {
        // An item that is off the stride is kept only while it is the latest.
        let latest_is_off_stride =
            self.pushed > 0 && !(self.pushed - 1).is_multiple_of(self.stride);
        if latest_is_off_stride {
            self.items.pop();
        }
        if self.items.len() == self.capacity {
            let items = std::mem::take(&mut self.items);
            self.items = items.into_iter().step_by(2).collect();
            self.stride *= 2;
        }
        self.items.push(item);
        self.pushed += 1;
    }
}

impl<T> std::ops::Deref for Thinned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

#[cfg(test)]
mod tests {
    use super::Thinned;

    #[test]
    fn thinning_keeps_the_first_the_latest_and_even_steps() {
        let mut kept = Thinned::new(6);
        for item in 0..=35 {
            kept.push(item);
            assert!(kept.len() <= 6);
            assert_eq!(kept.first(), Some(&0));
            assert_eq!(kept.last(), Some(&item));
        }
        assert_eq!(*kept, [0, 8, 16, 24, 32, 35]);
    }
}
