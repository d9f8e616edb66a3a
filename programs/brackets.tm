symbol opening = '(';
symbol closing = ')';

/// Accepts a word of brackets that pair up. A procedure that calls itself does the counting.
machine brackets {
    input w: word of opening | closing;
    cost 5 * len(w) / 2 + 4;
    example w = "(()())()";

    groups(w);
    if w is not blank {
        reject;
    }
}

/// Passes as many balanced groups as there are.
proc groups(moving w) {
    while w is opening {
        step right(w);
        groups(w);
        if w is not closing {
            reject;
        }
        step right(w);
    }
}

test "each pair takes two steps and a call" {
    given w = "(()())()";
    expect steps == 4 * (2 + 3) + 3 + 1;
}

test "one left open" {
    given w = "(()";
    expect reject;
}

test "one closed too many" {
    given w = "())";
    expect reject;
}

test "it accepts if half the brackets open, and at least half of every prefix" {
    given n = 0..16:+1, w = random:n;
    expect accepted == (2 * sum(i < n: w[i] == '(') == n and all(k < n: 2 * sum(i < k: w[i] == '(') >= k));
    expect steps <= 5 * n / 2 + 4;
}
