// What the kernels of a second stage share. A fill has left the elements' inputs at the start of `staged`. The columns
// of their parameters follow, and then a total of inputs for each workgroup.

const LANES = 128u;

var<private> element: u32;
var<private> first_input: u32;
var<workgroup> sums: array<u32, LANES>;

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
fn argument(k: u32) -> vec2u {
    let column = parameter(3u * k);
    if column == 0u {
        return parameter64(3u * k + 1u);
    }
    return staged64(job.columns_at + 2u * ((column - 1u) * job.elements + element));
}

// The inputs of this invocation's element, if it has one.
fn own_inputs() -> u32 {
    if element < job.elements {
        return inputs_of_element();
    }
    return 0u;
}

// The sum over the workgroup up to this lane in x, and over all of it in y.
fn running_sum(lane: u32, own: u32) -> vec2u {
    var sum = own;
    for (var width = 1u; width <= LANES; width *= 2u) {
        workgroupBarrier();
        sums[lane] = sum;
        workgroupBarrier();
        sum += select(0u, sums[(lane - width) % LANES], lane >= width);
    }
    return vec2(sum, sums[LANES - 1u]);
}
