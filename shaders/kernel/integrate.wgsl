// Evaluates the caller's `integrand` on the points of a `points_` file, and stores each workgroup's count,
// mean and sum of squared deviations. Updating a mean, rather than summing, keeps f32 accurate.
//
// Squares would leave the range of f32, so the fourth number is a power of two that serves as the unit.
// A second quad has the least and the greatest value.
// Infinities and NaN never meet the adapter's arithmetic, which may assume that there are none.

var<workgroup> moments: array<vec4f, 64>;
// Bits for having seen +infinity and -infinity; NaN sets both.
var<workgroup> unbounded: atomic<u32>;
// The greatest rank of a negated value, and of a value.
var<workgroup> ends: array<atomic<u32>, 2>;

const LEAST_UNIT = -149.0;

// The moments of one value, as a whole number of at most 24 bits and its unit.
fn single(value: f32) -> vec4f {
    let bits = bitcast<u32>(value);
    let field = (bits >> 23u) & 0xFFu;
    let fraction = bits & 0x7FFFFFu;
    if field == 0xFFu {
        atomicOr(&unbounded, select(1u << (bits >> 31u), 3u, fraction != 0u));
    }
    let size = f32(fraction | select(0u, 0x800000u, field != 0u));
    return vec4(1.0, select(size, -size, bits >> 31u == 1u), 0.0, LEAST_UNIT + f32(max(field, 1u) - 1u));
}

// Ranks rise with the floats that they stand for, and negating a float inverts its rank.
fn rank_of(bits: u32) -> u32 {
    return select(bits | 0x80000000u, ~bits, bits >> 31u == 1u);
}

fn bits_of(rank: u32) -> u32 {
    return select(~rank, rank & 0x7FFFFFFFu, rank >> 31u == 1u);
}

fn in_unit(own: vec4f, unit: f32) -> vec4f {
    let factor = bitcast<f32>(u32(max(127.0 + own.w - unit, 0.0)) << 23u);
    return vec4(own.x, own.y * factor, own.z * factor * factor, unit);
}

fn merged(first: vec4f, second: vec4f) -> vec4f {
    let unit = max(first.w, second.w);
    let a = in_unit(first, unit);
    let b = in_unit(second, unit);
    let count = a.x + b.x;
    let shift = (b.y - a.y) * (b.x / max(count, 1.0));
    return vec4(count, a.y + shift, a.z + b.z + shift * (b.y - a.y) * a.x, unit);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    var own = vec4(0.0, 0.0, 0.0, LEAST_UNIT);
    var own_ends = vec2(0u);
    let first = (workgroup.x * 64u + lane) * job.rounds;
    start_at(first * DIMENSIONS);
    for (var point = first; point < min(first + job.rounds, job.end_word / DIMENSIONS); point++) {
        var coordinates: Point;
        for (var axis = 0u; axis < DIMENSIONS; axis++) {
            coordinates[axis] = coordinate(point * DIMENSIONS + axis);
        }
        let value = integrand(coordinates);
        let rank = rank_of(bitcast<u32>(value));
        own = merged(own, single(value));
        own_ends = max(own_ends, vec2(~rank, rank));
    }
    atomicMax(&ends[0], own_ends.x);
    atomicMax(&ends[1], own_ends.y);
    for (var width = 32u; width > 0u; width /= 2u) {
        moments[lane] = own;
        workgroupBarrier();
        if lane < width {
            own = merged(own, moments[lane + width]);
        }
        workgroupBarrier();
    }
    if lane == 0u {
        var totals = bitcast<vec4u>(own);
        var means = array(totals.y, 0x7F800000u, 0xFF800000u, 0x7FC00000u);
        totals.y = means[atomicLoad(&unbounded)];
        quads[2u * workgroup.x] = totals;
        quads[2u * workgroup.x + 1u] = vec4(bits_of(~atomicLoad(&ends[0])), bits_of(atomicLoad(&ends[1])), 0u, 0u);
    }
    sign_off(lane);
}
