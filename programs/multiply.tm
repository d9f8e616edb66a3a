use std.mul.{Multiplier, schoolbook};

/// Multiplies two natural numbers with the multiplication machine M.
machine multiply[M: Multiplier = schoolbook] {
    input x: nat, y: nat;
    output z: nat;
    computes z = x * y;
    cost 1, calls(M) == 1;
    example x = 1234, y = 5678;

    M(x, y, z);
}

test "a small product" {
    given x = 1234, y = 5678;
    expect z = 7006652;
}

test "zero" {
    given x = 0, y = 99;
    expect z = 0;
}

test "schoolbook on n ones takes 2n^2 + 3n + 6 steps" {
    given x = 255, y = 255;
    expect z = 65025, steps == 2 * 8^2 + 3 * 8 + 6;
}

test "Karatsuba, down to four bits" {
    with M = karatsuba[4];
    given x = 0xfedcba98, y = 0x89abcdef;
    expect z = 9876159033835383784;
}

test "Karatsuba cuts a long operand into pieces" {
    with M = karatsuba[4];
    given x = 101, y = 0x80000000000000ff;
    expect z = 931560575722332382363;
}

test "Schönhage–Strassen, down to residues of twelve bits" {
    with M = schonhage_strassen[4];
    given x = 0xfedcba98, y = 0x89abcdef;
    expect z = 9876159033835383784;
}

test "Schönhage–Strassen cuts a long operand into pieces" {
    with M = schonhage_strassen[4];
    given x = 0x80000000000000ff, y = 101;
    expect z = 931560575722332382363;
}

test "below its threshold, a fast multiplier takes 2n + 5 steps more than schoolbook" {
    with M = schonhage_strassen;
    given x = 255, y = 255;
    expect z = 65025, steps == (2 * 8^2 + 3 * 8 + 6) + 2 * 8 + 5;
}

test "schoolbook is quadratic" {
    given n = 1..256, x = random:n, y = random:n;
    expect steps <= 2 * len(x) * len(y) + 3 * len(y) + 10;
}

test "Karatsuba takes O(n^log2(3)) steps" {
    with M = karatsuba[4];
    given n = 1..128, x = random:n, y = random:n;
    cases 30;
    expect steps <= 60 * 3^lg(n);
}

test "Schönhage–Strassen takes n times a power of lg n steps" {
    with M = schonhage_strassen[64];
    given n = 1..1024:x4, x = random:n, y = random:n;
    cases 10;
    expect steps <= 400 * n * 3^lg(n, 2);
}
