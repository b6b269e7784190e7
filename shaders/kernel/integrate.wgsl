// Evaluates the caller's `integrand` on the points of a `points_` file. For each pair of its outputs, it stores each
// workgroup's count, means and sum of the products of deviations. Updating a mean, rather than summing, keeps f32 accurate.
//
// Products would leave the range of a `Real`, so each output has a power of two that serves as its unit.
// Infinities and NaN never meet the adapter's arithmetic, which may assume that there are none.

struct Pair {
    count: Real,
    product: Real,
    means: vec2<Real>,
    units: vec2i,
    // For the first output: the greatest rank of a negated value, and of a value.
    ends: vec4u,
    // Also for the first: bits for having seen +infinity and -infinity. NaN sets both.
    unbounded: u32,
}

const PAIRS = OUTPUTS * (OUTPUTS + 1u) / 2u;
var<workgroup> moments: array<Pair, 64>;

// Ranks rise with the floats that they stand for, and negating a float inverts its rank.
fn rank_of(bits: vec2u) -> vec2u {
    return select(bits | vec2(0u, SIGN), ~bits, bits.y >= SIGN);
}

fn bits_of(rank: vec2u) -> vec2u {
    return select(~rank, abs_f64(rank), rank.y >= SIGN);
}

// The moments of one point, whose outputs become whole numbers and their units.
fn single(first: Real, second: Real) -> Pair {
    let bits = top_aligned(first);
    let a = unpacked(bits);
    let b = unpacked(top_aligned(second));
    let sides = select(1u << (bits.y >> 31u), 3u, less64(REAL_INFINITY, abs_f64(bits)));
    let unbounded = select(sides, 0u, less64(abs_f64(bits), REAL_INFINITY));
    return Pair(1.0, 0.0, vec2(whole_real(a), whole_real(b)), vec2(a.exponent, b.exponent), vec4(~rank_of(bits), rank_of(bits)), unbounded);
}

fn in_units(own: Pair, units: vec2i) -> Pair {
    let factors = vec2(power_of_half(units.x - own.units.x), power_of_half(units.y - own.units.y));
    return Pair(own.count, own.product * factors.x * factors.y, own.means * factors, units, own.ends, own.unbounded);
}

fn larger(a: vec2u, b: vec2u) -> vec2u {
    return select(a, b, less64(a, b));
}

fn merged(first: Pair, second: Pair) -> Pair {
    let units = max(first.units, second.units);
    let a = in_units(first, units);
    let b = in_units(second, units);
    let count = a.count + b.count;
    let shift = (b.means - a.means) * (b.count / max(count, 1.0));
    let product = a.product + b.product + shift.x * (b.means.y - a.means.y) * a.count;
    let ends = vec4(larger(a.ends.xy, b.ends.xy), larger(a.ends.zw, b.ends.zw));
    return Pair(count, product, a.means + shift, units, ends, a.unbounded | b.unbounded);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    var pairs: array<Pair, PAIRS>;
    for (var index = 0u; index < PAIRS; index++) {
        pairs[index].units = vec2(unpacked(vec2(0u)).exponent);
    }
    let first = (workgroup.x * 64u + lane) * job.rounds;
    start_at(first * DIMENSIONS);
    for (var point = first; point < min(first + job.rounds, job.elements); point++) {
        var coordinates: Point;
        for (var axis = 0u; axis < DIMENSIONS; axis++) {
            coordinates[axis] = as_coordinate(coordinate(point * DIMENSIONS + axis));
        }
        var values: array<Real, OUTPUTS>;
        if job.echoes != ECHOES_ONLY {
            values = outputs_at(coordinates, add64(job.first_element, vec2(point, 0u)));
        }
        for (var later = 0u; later < OUTPUTS; later++) {
            for (var earlier = 0u; earlier <= later; earlier++) {
                let index = later * (later + 1u) / 2u + earlier;
                pairs[index] = merged(pairs[index], single(values[later], values[earlier]));
            }
        }
    }
    for (var index = 0u; index < PAIRS; index++) {
        var own = pairs[index];
        for (var width = 32u; width > 0u; width /= 2u) {
            moments[lane] = own;
            workgroupBarrier();
            if lane < width {
                own = merged(own, moments[lane + width]);
            }
            workgroupBarrier();
        }
        if lane == 0u {
            let at = 3u * (workgroup.x * PAIRS + index);
            quads[at] = vec4(u32(own.count), own.unbounded, bitcast<vec2u>(own.units));
            quads[at + 1u] = vec4(top_aligned(own.means.x), top_aligned(own.product));
            quads[at + 2u] = vec4(bits_of(~own.ends.xy), bits_of(own.ends.zw));
        }
    }
    sign_off(lane);
}
