use std.{ruler, word};

machine prefix {
    input n: nat, w: word of bit;
    output front: word of bit;

    scratch size;
    ruler.from_nat(n, size);
    ruler.grow(1, size);
    ruler.take(size, w, front);
    word.rewind(front);
}

test "three of six" {
    given n = 3, w = "101100";
    expect front = "101";
}
