use std.ruler;

machine spare {
    input n: nat, w: word of bit;
    output rest: nat;

    scratch size;
    ruler.ceil_log2(n, size);
    ruler.subtract(w, size);
    ruler.to_nat(size, rest);
}

test "8 fits in four bits" {
    given n = 8, w = "0001";
    expect rest = 0;
}
