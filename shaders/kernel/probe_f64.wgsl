// Evaluates the f64 operations on cases from the host, three numbers each, into four numbers each.
// The last also catches a compiler that fuses or cancels neighbouring operations.
@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    if 8u * id.x < job.end_word {
        let a = table64(6u * id.x);
        let b = table64(6u * id.x + 2u);
        let c = table64(6u * id.x + 4u);
        quads[2u * id.x] = vec4(fma_f64(a, b, c), mul_f64(a, b));
        quads[2u * id.x + 1u] = vec4(add_f64(a, c), add_f64(add_f64(mul_f64(a, b), c), negated_f64(c)));
    }
    sign_off(lane);
}
