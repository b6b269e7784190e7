// Evaluates the primitives on cases from the host, three words each, into eight words each.
// The last two results also catch a compiler that fuses or cancels neighbouring operations.
@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    if 8u * id.x < job.end_word {
        let a = table(3u * id.x);
        let b = table(3u * id.x + 1u);
        let c = table(3u * id.x + 2u);
        quads[2u * id.x] = vec4(f_fma(a, b, c), f_mul(a, b), f_add(a, c), f_sqrt(a & ~SIGN));
        quads[2u * id.x + 1u] = vec4(f_convert(bitcast<i32>(b)), mul32(a, b).y, f_add(f_mul(a, b), c), f_add(f_add(a, c), c ^ SIGN));
    }
    sign_off(lane);
}
