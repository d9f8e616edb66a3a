//! One step of the recursion: a product as a convolution of chunks, by three transforms.

use std.mul.{Multiplier, Product};
use std.nlogn.{chinese, vector};
use std.nlogn.plan.{Plan};
use std.nlogn.transform.{Tables, tabulate, transform};
use std.nlogn.vector.{Vector};

/// Multiplies `x` and `y`, for which the plan was made. `by` makes the inner products, of at most r * w bits.
/// As T p = O(n) and p = O(lg n), the cost is O(n lg n) for each d. Its second term is for the tables.
pub proc one_step[M_small: Multiplier](by: Product, plan: Plan, x: nat, y: nat, out z: nat)
    require ceil(len(x) / len(plan.b)) + ceil(len(y) / len(plan.b)) - 1 <= plan.shape.size
    computes z = x * y
    cost 120 * count(plan.shape.t)^2 * plan.shape.padded * len(plan.p)^2
        + count(plan.shape.t) * plan.r * len(plan.p)^4 / 2,
        calls(by.multiply) <= 12 * plan.shape.padded / plan.r
{
    local tables: Tables, u: Vector, v: Vector;
    tabulate(plan, tables);
    chinese.split(plan, x, u);
    chinese.split(plan, y, v);
    transform[M_small](by, plan, tables, u);
    vector.swap(u, v); // With one array for all three transforms, the table holds one.
    transform[M_small](by, plan, tables, u);
    vector.multiply(plan.p, v, u);
    vector.negate(u.im); // The convolution is real, so conjugating once inverts the transform.
    transform[M_small](by, plan, tables, u);
    chinese.join(plan, u.re, z);
}
