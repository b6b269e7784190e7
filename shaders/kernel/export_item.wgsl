// The items of a counter-based stream, as `generator/item.rs` lays them out.

var<private> item_number: vec2u;
var<private> item_step: u32;

// The key, the counter, the place in its block, a word that is not used, and the position.
fn item_origin(i: u32) -> u32 {
    var origin_words = array(
        ITEM_KEY.x, ITEM_KEY.y, 0u, item_step, item_number.x, item_number.y, 0u, 0u, item_number.y ^ item_step, item_number.x,
    );
    return origin_words[i];
}

fn seek_item(number: vec2u, step_number: u32, draws_before: u32) {
    is_in_item = true;
    item_number = number;
    item_step = step_number;
    move_cursor(vec2(draws_before, 0u));
}

// An item's draw, given how many of this kind it has made before; the cursor ends just after it.
fn item(number: vec2u, step_number: u32, draws_before: u32) -> Sample {
    seek_item(number, step_number, draws_before);
    return next();
}
