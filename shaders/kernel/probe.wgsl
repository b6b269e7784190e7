// Evaluates the primitives on cases from the host, three words each, into eight words each.
// The last two results also catch a compiler that fuses or cancels neighbouring operations.
@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    if 8u * id.x < job.end_word {
        let a = table(3u * id.x);
        let b = table(3u * id.x + 1u);
        let c = table(3u * id.x + 2u);
        quads[2u * id.x] = vec4(fma_f32(a, b, c), mul_f32(a, b), add_f32(a, c), sqrt_f32(a & ~SIGN));
        quads[2u * id.x + 1u] = vec4(convert_f32(bitcast<i32>(b)), mul32(a, b).y, add_f32(mul_f32(a, b), c), add_f32(add_f32(a, c), c ^ SIGN));
    }
    sign_off(lane);
}
