//! Every rearrangement in a step is a radix sort, which makes a few passes for each bit of the keys.

use std.{counter, list, nat, word};
use std.list.{comma};
use std.nlogn.numbers;

/// Sorts `xs` by `keys`, and keeps the order of entries with equal keys. If the keys run out they start
/// again. So if they are a permutation, entry j moves to place keys[j].
pub proc scatter(keys: list of nat, xs: list)
    require count(keys) >= 1
    computes count(output(xs)) == count(xs), len(output(xs)) == len(xs)
    cost 7 * (widest(keys) + 2) * (len(xs) + count(xs) * (widest(keys) + 1) + len(keys) + 3)
{
    scratch pairs;
    while xs is not blank {
        if keys is blank {
            word.rewind(keys);
        }
        list.pass(keys, pairs);
        list.pass(xs, pairs);
    }
    word.rewind(keys);
    word.erase_back(xs);
    word.rewind(pairs);
    while sort_by_lowest_bit(pairs) {}
    while pairs is not blank {
        list.skip(pairs);
        list.pass(pairs, xs);
    }
    word.rewind(xs);
}

/// Writes the inverse of the permutation `keys`. With it, `scatter` takes entry j from place keys[j].
pub proc invert(keys: list of nat, out inverse: list of nat)
    computes all(j < count(keys): inverse[keys[j]] == j)
    cost 10 * (count(keys) + 1) * (widest(keys) + 3)^2
{
    scratch count;
    nat.set(0, count);
    list.count(keys, count);
    indices(count, inverse);
    scatter(keys, inverse);
}

/// Lists 0, 1, ..., n - 1.
pub proc indices(n: nat, out keys: list of nat)
    computes count(keys) == n, all(j < n: keys[j] == j)
    cost (n + 1) * (5 * len(n) + 18)
{
    numbers.below(n) |index| {
        list.put(index, keys);
    }
    word.rewind(keys);
}

/// Lists j * factor modulo n, for j from 0 to n - 1.
pub proc multiples(factor: nat, n: nat, out keys: list of nat)
    require n >= 1
    computes count(keys) == n, all(j < n: keys[j] == j * factor % n)
    cost 10 * (n + len(factor) + 2) * (len(n) + 5)
{
    scratch stride, key;
    word.copy(factor, stride);
    numbers.reduce(n, stride);
    nat.set(0, key);
    counter.times(n) {
        list.put(key, keys);
        let _wrapped = numbers.add_modulo(n, stride, key);
    }
    word.rewind(keys);
}

/// Takes the lowest bit off each key, and puts the pairs where it was 0 first. An empty key is zero.
/// Says whether any key has bits left.
proc sort_by_lowest_bit(pairs: list) -> bool {
    scratch ones, zeros;
    var more: bool = false;
    while pairs is not blank {
        let odd = pairs is 1;
        if pairs is not comma {
            step right(pairs);
        }
        more = more or pairs is not comma;
        if odd {
            list.pass(pairs, ones);
            list.pass(pairs, ones);
        } else {
            list.pass(pairs, zeros);
            list.pass(pairs, zeros);
        }
    }
    word.erase_back(pairs);
    word.rewind(zeros);
    word.rewind(ones);
    word.append(zeros, pairs);
    word.append(ones, pairs);
    word.rewind(pairs);
    return more;
}
