// What the kernels of a second stage share. A fill has left the elements' inputs at the start of `staged`. The columns
// of their parameters follow, and then a total of inputs for each workgroup.

const LANES = 128u;

var<private> element: u32;
var<private> first_input: u32;
var<workgroup> sums: array<vec2u, LANES>;

fn parameter(i: u32) -> u32 {
    return table(job.table_at + i);
}

fn staged64(at: u32) -> vec2u {
    return vec2(staged[at], staged[at + 1u]);
}

fn word(i: u32) -> u32 {
    return staged[first_input + i];
}

fn uniform_f64(i: u32) -> vec2u {
    return staged64(2u * (first_input + i));
}

fn position_of_word(i: u32) -> vec2u {
    return add64(shl64(table64(POSITION_AT), 1u), vec2((first_input + i) * job.halves_per_input, 0u));
}

fn position_of_uniform(i: u32) -> vec2u {
    return position_of_word(i);
}

// Each has three parameters: its column's number from 1, or else 0 and its value for all elements.
fn argument_of(k: u32, index: u32) -> vec2u {
    let column = parameter(3u * k);
    if column == 0u {
        return parameter64(3u * k + 1u);
    }
    return staged64(job.columns_at + 2u * ((column - 1u) * job.elements + index));
}

fn argument(k: u32) -> vec2u {
    return argument_of(k, element);
}

// The inputs of this invocation's element, if it has one. An element can have to start on a whole output, so inputs are
// counted twice: in x after an even number of others, and in y after an odd number.
fn own_inputs() -> vec2u {
    if element < job.elements {
        return inputs_of_element();
    }
    return vec2(0u);
}

// The inputs of two runs of elements, one after the other.
fn in_turn(first: vec2u, second: vec2u) -> vec2u {
    return first + select(second.xx, second.yy, first % 2u == vec2(1u, 0u));
}

// Those of the workgroup up to this lane in xy, and of all of it in zw.
fn running_sum(lane: u32, own: vec2u) -> vec4u {
    var sum = own;
    for (var width = 1u; width <= LANES; width *= 2u) {
        workgroupBarrier();
        sums[lane] = sum;
        workgroupBarrier();
        sum = in_turn(select(vec2(0u), sums[(lane - width) % LANES], lane >= width), sum);
    }
    return vec4(sum, sums[LANES - 1u]);
}
