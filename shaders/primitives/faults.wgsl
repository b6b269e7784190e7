// What has gone wrong in this invocation, as the bits of src/gpu/status.rs.
var<private> faults: u32;

fn failed() -> bool {
    return faults != 0u;
}

// Notes the fault unless all is well, and tells whether it is.
fn holds(is_well: bool, fault: u32) -> bool {
    faults |= select(fault, 0u, is_well);
    return is_well;
}
