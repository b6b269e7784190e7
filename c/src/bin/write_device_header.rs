//! Writes `leapstream_device.h` to the path that is given.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("give the path of the header")?;
    Ok(std::fs::write(path, leapstream::internal::device_header())?)
}
