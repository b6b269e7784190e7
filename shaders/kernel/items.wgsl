// The items of a counter-based stream, as src/generator/item.rs lays them out.

// The key of the stream's items in xy, and the mark of its generator in z.
struct Key { words: vec4u }
// The last block that a sequence enciphered, and its number from 1.
struct Block { words: vec4u, number: u32 }

// The current draw's share, and where it lies.
var<private> share: array<u32, MOST_WORDS>;
var<private> share_position: vec2u;
var<private> unseen_zero: u32;

fn opaque_zero() -> u32 {
    return unseen_zero;
}

fn word(i: u32) -> u32 {
    return share[i];
}

fn output(i: u32) -> vec2u {
    return vec2(share[i], 0u);
}

fn uniform_f64(i: u32) -> vec2u {
    return unit_f64(vec2(share[2u * i], share[2u * i + 1u]));
}

fn position_of_word(i: u32) -> vec2u {
    return shl64(share_position, 1u);
}

fn position_of_uniform(i: u32) -> vec2u {
    return position_of_word(i);
}

// Each draw does this, since its item may come from a buffer. No square is 5 modulo 8, which compilers do not know.
fn hide_zero(key: vec2u, numbers: vec3u) {
    let low = (key.x ^ numbers.x ^ numbers.y) & 0xFFFFu;
    unseen_zero = u32(low * low == 5u);
}

fn item(key: Key, number: vec2u, step_number: u32) -> Item {
    holds(key.words.z == KEY_MARK && has_its_table(), WRONG_BUFFER);
    var made: Item;
    made.key = key.words.xy;
    made.numbers = vec3(step_number, number);
    return made;
}

// Loads the share of so many words that starts at word `first` of the sequence with this key.
fn load_share(key: vec2u, numbers: vec3u, first: vec2u, words: u32, known: Block) -> Block {
    share_position = add64(vec2(numbers.z ^ numbers.x, numbers.y), first);
    var block = known;
    // Words come in runs that never cross a block.
    let run = min(4u, words & (0u - words));
    for (var done = 0u; done < words; done += run) {
        let at = add64(first, vec2(done, 0u));
        let index = shr64(at, 2u).x;
        if run == 4u || block.number != index + 1u {
            block = Block(encipher(key, vec4(index, numbers)), index + 1u);
        }
        let quad = quad_from(block.words, block.words, at.x & (4u - run));
        for (var i = 0u; i < run; i++) {
            share[done + i] = quad[i];
        }
    }
    return block;
}
